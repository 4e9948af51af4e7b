import { differencesFromRead } from '../explain/differences';
import { readErrorLines } from '../explain/error-lines';
import { diagnose } from '../explain/findings';
import { createAssessor } from '../explain/standing';
import { isOwnMachine, kernelOf, type Session } from './session';
import { isBusId, type State } from './state';

/** Kernels and sessions never change, so what follows from one is worked out once. */
function cached<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => values.get(key) ?? (values.set(key, compute(key)).get(key) as Value);
}

export const assessorOf = cached(createAssessor);
const readDifferences = cached(differencesFromRead);

export const warningsOf = cached((session: Session) => [
  ...session.evidence.warnings,
  ...readDifferences(kernelOf(session, 0)),
]);
export const findingsOf = cached((session: Session) =>
  isOwnMachine(session) ? diagnose(readErrorLines(session.evidence.logLines), kernelOf(session, 0)) : [],
);

export const currentKernel = ({ session }: State) => kernelOf(session);

/** The canvas shows the machine as the steps on the timeline left it. */
export const drawnKernel = ({ session, shown, race }: State) =>
  kernelOf(session, shown ? shown.to + 1 : race?.replaces);

export const selectedDevice = ({ session, selected }: State) =>
  selected && !isBusId(selected) ? kernelOf(session).find(selected) : undefined;

export const currentRow = ({ timeline, cursor }: State) => timeline?.rows[cursor - 1];
