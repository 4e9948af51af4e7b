import { type Scenario, toScenario } from '../scenario';
import listedButUnusable from './listed-but-unusable.json';
import lockDownUnlockUp from './lock-down-unlock-up.json';
import makeItDeadlock from './make-it-deadlock.json';
import neverComesBack from './never-comes-back.json';
import readingATree from './reading-a-tree.json';
import reorderingMethods from './reordering-methods.json';
import restoreGoesDown from './restore-goes-down.json';
import slotOrBus from './slot-or-bus.json';
import threeDesigns from './three-designs.json';

/** In teaching order, by the name in their links. */
export const LESSONS = new Map<string, Scenario>(
  Object.entries({
    'reading-a-tree': readingATree,
    'reordering-methods': reorderingMethods,
    'listed-but-unusable': listedButUnusable,
    'lock-down-unlock-up': lockDownUnlockUp,
    'restore-goes-down': restoreGoesDown,
    'slot-or-bus': slotOrBus,
    'never-comes-back': neverComesBack,
    'make-it-deadlock': makeItDeadlock,
    'three-designs': threeDesigns,
  }).map(([id, data]) => [id, toScenario(data)]),
);

export function lessonAfter(id: string | undefined): string | undefined {
  const ids = [...LESSONS.keys()];
  return id && ids[ids.indexOf(id) + 1];
}
