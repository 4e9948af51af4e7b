import { buildMachine } from '../machine/topology';
import { applyEdit, type Edit, renumberSteps } from '../scenario/edit/edits';
import { commit } from './history';
import { notify, notifyOfError } from './notices';
import { showing } from './playback';
import { MADE_UP, startSession, stepsOf } from './session';
import { getState } from './state';

/** Changes the hardware, boots it afresh, and runs the steps again. */
export function editMachine(edit: Edit) {
  const { session: before, selected = '' } = getState();
  try {
    const edited = applyEdit(before.machine, edit);
    const evidence = before.sample ? { ...before.evidence, formats: [MADE_UP] } : before.evidence;
    const machine = buildMachine(edited.functions);
    const session = startSession(
      { ...before, machine, evidence, sample: undefined },
      renumberSteps(stepsOf(before), edited),
    );
    const kept = new Set(edited.addresses.values());
    const added = machine.functions.find(({ address }) => !kept.has(address))?.address;
    commit(session, {
      ...showing(session, undefined),
      selected: added ?? edited.addresses.get(selected) ?? selected.slice(0, -5),
      race: undefined,
      busy: undefined,
      lesson: undefined,
    });
    const changed = session.performances.filter(
      ({ outcome }, index) => outcome.result !== before.performances[index]?.outcome.result,
    ).length;
    if (changed)
      notify({
        tone: 'info',
        text: `The steps were run again on the changed machine, and ${changed} ended differently. The Steps tab has them.`,
      });
  } catch (error) {
    notifyOfError(error);
  }
}
