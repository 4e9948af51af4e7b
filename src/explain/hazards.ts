import type { Exploration, Hazard } from '../kernel/explore';
import { count } from '../kernel/verdict';

export const HAZARD_LABELS: Record<Hazard, string> = {
  deadlock: 'Deadlock',
  lockLeftHeld: 'A lock is left held',
  bridgeTakenEarly: 'A bridge is taken while its children are locked',
};

export function describeExploration({ complete, deadlock, schedules }: Exploration): string {
  const tried = count(schedules, 'schedule');
  if (deadlock) return `Found a deadlock, after trying ${tried}.`;
  return complete
    ? `No deadlock in all ${tried} that differ.`
    : `Stopped at the limit, after ${tried} with no deadlock. Others may have one.`;
}
