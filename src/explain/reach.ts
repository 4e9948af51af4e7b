import type { Kernel } from '../kernel/state';
import type { Address } from '../machine/address';
import { rehearse } from '../scenario/perform';
import type { Step } from '../scenario/steps';

/** The functions that a step would reset, found by trying it on a copy. */
export function reachOf(kernel: Kernel, step: Step): Set<Address> {
  const events = rehearse(kernel, [step]).performances.flatMap((performance) => performance.events);
  return new Set(events.flatMap(({ event }) => ('hits' in event ? event.hits : [])));
}
