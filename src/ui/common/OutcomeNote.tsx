import { describeResult, describeTimeouts } from '../../explain/outcomes';
import type { Outcome } from '../../scenario/perform';
import { Prose } from './Prose';
import { Callout } from './tones';

/** How a step ended, and why. */
export function OutcomeNote({ outcome }: { outcome: Outcome }) {
  const { result, reason, caveats = [] } = outcome;
  const remarks = [reason ?? describeTimeouts(outcome) ?? [], caveats].flat();
  return (
    <Callout
      tone={result !== 'ok' ? 'bad' : remarks.length ? 'warn' : 'good'}
      role={result === 'ok' ? undefined : 'alert'}
    >
      <p className="font-medium">{describeResult(outcome)}</p>
      {remarks.map((text) => (
        <p key={text}>
          <Prose>{text}</Prose>
        </p>
      ))}
    </Callout>
  );
}
