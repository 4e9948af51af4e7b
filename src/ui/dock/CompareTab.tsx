import { useMemo, useState } from 'react';
import { callOn } from '../../explain/actions';
import { compareKernels } from '../../explain/compare';
import type { Row } from '../../explain/timeline';
import type { KernelId } from '../../kernel/profiles';
import { count } from '../../kernel/verdict';
import { summaryOf } from '../../scenario/shell/step-lines';
import { selectedDevice } from '../../store/derived';
import { stepsOf } from '../../store/session';
import { useStore } from '../../store/state';
import { KernelSelect } from '../common/fields';
import { Chip } from '../common/tones';
import { VirtualList } from '../common/VirtualList';
import { EventLine } from './EventLine';

/** The profile that each has most to say about. */
const counterpartOf = (id: KernelId): KernelId => (id === '6.12' ? '6.1' : id === '2013-proposal' ? '3.12' : '6.12');

function Side({ row, other }: { row?: Row; other?: Row }) {
  const differs = row?.text !== other?.text;
  return (
    <div
      data-differs={differs}
      className={`flex min-w-0 items-center gap-2 pr-2 first:border-r ${differs && row ? 'bg-warn-soft' : ''}`}
    >
      <b className="-mr-2 w-5 shrink-0 text-right text-warn" title={other ? 'Differs' : 'Only on this version'}>
        {differs && row && (other ? '≠' : '+')}
      </b>
      {row && <EventLine row={row} />}
    </div>
  );
}

/** What is on the timeline, on two kernel versions side by side. With nothing there, a bus reset of the selected function. */
export default function CompareTab() {
  const session = useStore((state) => state.session);
  const shown = useStore((state) => state.shown);
  const race = useStore((state) => state.race);
  const address = useStore((state) => (state.shown ? undefined : selectedDevice(state)?.address));
  const [choices, setChoices] = useState<(KernelId | undefined)[]>([]);
  const [left = session.kernelId, right = counterpartOf(left)] = choices;

  const { steps, pairs, results, differences, earlierDifferences } = useMemo(() => {
    const all = stepsOf(session);
    const steps = shown
      ? all.slice(shown.from, shown.to + 1)
      : race
        ? [race.step]
        : address
          ? [callOn('pci_reset_bus', address)]
          : [];
    return {
      steps,
      ...compareKernels(session.machine, [left, right], all.slice(0, shown?.from ?? race?.replaces), steps),
    };
  }, [session, shown, race, address, left, right]);
  const last = steps.at(-1);
  if (!last)
    return <p className="p-4 text-muted">Select a function, or do something, to see it on two kernel versions.</p>;

  return (
    <div className="h-full overflow-x-auto">
      <div className="flex h-full min-w-[44rem] flex-col">
        <div className="grid grid-cols-2 border-b">
          {[left, right].map((id, side) => (
            <div key={side ? 'right' : 'left'} className="flex min-w-0 items-center gap-2 px-2 py-1.5 first:border-r">
              <KernelSelect
                aria-label={side ? 'Second version' : 'First version'}
                className="w-[9.5em] shrink-0"
                value={id}
                onChange={(chosen) => setChoices([left, right].with(side, chosen))}
              />
              <Chip tone={results[side] === 'ok' ? 'good' : 'bad'}>{results[side]}</Chip>
              {side ? (
                <span role="status" className="ml-auto font-medium">
                  {differences ? count(differences, 'difference') : 'No difference'}
                </span>
              ) : (
                <code title={summaryOf(last)} className="truncate text-xs text-muted">
                  {summaryOf(last)}
                </code>
              )}
            </div>
          ))}
        </div>
        {earlierDifferences > 0 && (
          <p className="border-b bg-warn-soft px-2 py-0.5 text-xs text-warn">
            {count(earlierDifferences, 'earlier step')} ended differently on the two, so they do not start alike.
          </p>
        )}
        <VirtualList role="group" aria-label="Events on both versions" count={pairs.length}>
          {(index, style) => {
            const [a, b] = pairs[index] ?? [];
            return (
              <div key={index} style={style} className="grid grid-cols-2">
                <Side row={a} other={b} />
                <Side row={b} other={a} />
              </div>
            );
          }}
        </VirtualList>
      </div>
    </div>
  );
}
