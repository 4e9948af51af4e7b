import { ERRORS } from '../../kernel/events';
import type { Outcome } from '../../scenario/perform';
import { Prose } from './Prose';
import { Callout } from './tones';

function successText({ trace }: Outcome): string {
  const [, , method] = trace.findLast((event) => /^method .* ok$/.test(event))?.split(' ') ?? [];
  const kind = trace.map((event) => /^(bus|slot)-reset/.exec(event)?.[1]).find(Boolean);
  return method ? `It was reset by ${method}.` : kind ? `The ${kind} was reset.` : 'Done.';
}

/** How a step ended, and why. */
export function OutcomeNote({ outcome }: { outcome: Outcome }) {
  const { result, reason, caveats = [] } = outcome;
  return (
    <Callout tone={result === 'ok' ? 'good' : 'bad'} role={result === 'ok' ? undefined : 'alert'}>
      <p className="font-medium">{result === 'ok' ? successText(outcome) : `${ERRORS[result]} (${result})`}</p>
      {[reason ?? [], caveats].flat().map((text) => (
        <p key={text}>
          <Prose>{text}</Prose>
        </p>
      ))}
    </Callout>
  );
}
