import type { Kernel } from '../../kernel/state';
import { type Performance, rehearse } from '../../scenario/perform';

/**
 * What the user has done for real, run again without the steps that only showed a failure or proved a fix.
 * Those must never reach a real machine, nor leave their traces in what does.
 */
export const realChanges = (booted: Kernel, performances: Performance[]) =>
  rehearse(
    booted,
    performances.flatMap(({ step }) => (step.rehearsal ? [] : step)),
  );
