import { echo, setMethods } from '../../explain/actions';
import { methodStatuses } from '../../explain/standing';
import { showMethods } from '../../kernel/method-list';
import { lookUp } from '../../kernel/sysfs/access';
import { deviceFile } from '../../kernel/sysfs/paths';
import { sudoLineOf } from '../../scenario/shell/step-lines';
import { subjectOf } from '../../scenario/steps';
import { act } from '../../store/steps';
import { Button } from '../common/Button';
import { Command } from '../common/Command';
import { OutcomeNote } from '../common/OutcomeNote';
import { MethodList } from './MethodList';
import { MethodRow } from './MethodRow';
import { type DeviceProps, useShownSteps } from './parts';

/** The list of methods, and the file that it is. Every change is a write to that file. */
export function Methods({ kernel, device }: DeviceProps) {
  const { address, methods } = device;
  const statuses = methodStatuses(kernel, device);
  const listed = statuses.filter(({ status }) => ['usable', 'unusable', 'uncertain'].includes(status));
  const hasFile = 'node' in lookUp(kernel, deviceFile(address, 'reset_method'));
  const write = useShownSteps().findLast(
    ({ step }) => 'write' in step && step.write.endsWith('/reset_method') && subjectOf(step) === address,
  );
  const refused = write?.outcome.result === 'ok' ? undefined : write;
  if (!hasFile && !listed.length) return null;

  return (
    <div className="space-y-1.5">
      <div className="flex min-h-6 items-center justify-between">
        <h3 className="heading">{hasFile && listed.length > 1 ? 'Methods · drag to reorder' : 'Methods'}</h3>
        {hasFile && (
          <Button
            look="quiet"
            className="min-h-6 text-xs text-accent"
            title="Go back to the kernel's own order"
            onClick={() => act([echo(address, 'reset_method', 'default')])}
          >
            Default
          </Button>
        )}
      </div>
      <MethodList
        listed={listed}
        refused={refused?.step}
        onChange={hasFile ? (order) => act([setMethods(address, order)]) : undefined}
      />
      {hasFile &&
        statuses
          .filter(({ status }) => status === 'off')
          .map((method) => (
            <div key={method.name} className="flex items-center gap-1.5 rounded-md border border-dashed py-1 pr-2 pl-8">
              <MethodRow method={method} onSwitch={() => act([setMethods(address, [...methods, method.name])])} />
            </div>
          ))}
      {refused && <OutcomeNote outcome={refused.outcome} />}
      {hasFile ? (
        <>
          <p className="flex items-baseline gap-2 text-xs">
            <code className="text-muted">reset_method:</code>
            <output
              aria-label="reset_method"
              className="font-mono empty:before:font-sans empty:before:text-muted empty:before:content-['empty']"
            >
              {showMethods(methods).trim()}
            </output>
          </p>
          <div className="presenting:hidden">
            <Command text={sudoLineOf(write?.step ?? setMethods(address, methods)) ?? ''} />
          </div>
        </>
      ) : (
        <p className="text-muted">
          {kernel.profile.storesMethods
            ? 'It has no file for this list.'
            : `${kernel.profile.label} always tries them in this order. The file that changes it came with 5.15.`}
        </p>
      )}
    </div>
  );
}
