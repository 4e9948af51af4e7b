import type { Operation } from '../events';
import type { Device, Kernel } from '../state';
import type { Verdict } from '../verdict';

export interface Method {
  /** What it is, in a few words. */
  title: string;
  /** The kernel function that it models. */
  symbol: string;
  /** The kernel's probe mode, which decides what `reset_method` lists and accepts. */
  probe(kernel: Kernel, device: Device): Verdict;
  /** Whether the real mode would go ahead, where that differs from the probe. */
  wouldRun?(kernel: Kernel, device: Device): Verdict;
  /** The real mode, once its checks have passed. */
  run(kernel: Kernel, device: Device): Operation;
}
