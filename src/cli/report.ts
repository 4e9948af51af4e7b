import { readErrorLines } from '../explain/error-lines';
import { diagnose } from '../explain/findings';
import { withKnownFaults } from '../explain/fixes';
import { buildReport } from '../explain/report';
import { boot } from '../kernel/boot';
import type { KernelId } from '../kernel/profiles';
import type { Device, Kernel } from '../kernel/state';
import { ADDRESS_PATTERN, wholeAddress } from '../machine/address';
import { InputError } from '../machine/machine';
import { openInputs } from '../scenario/open';
import { chooseKernel } from '../scenario/run';
import { besideScenario, inputOf } from './files';
import { deviceText, machineText } from './report-text';
import { printJson, printLines } from './terminal';

function findDevice(kernel: Kernel, text: string): Device {
  if (!new RegExp(`^${ADDRESS_PATTERN}$`, 'i').test(text))
    throw new InputError(`"${text}" is not an address. One looks like 0000:04:00.0 or 04:00.0.`);
  const device = kernel.find(wholeAddress(text));
  if (!device) throw new InputError(`The input has no function ${wholeAddress(text)}.`);
  return device;
}

export async function report(files: string[], options: { kernel?: KernelId; json?: boolean; select?: string }) {
  const { reading, scenario } = await openInputs(await Promise.all([...new Set(files)].map(inputOf)), besideScenario);
  const errors = readErrorLines(reading.logLines);
  if (reading.whyEmpty && !errors.length) throw new InputError(reading.whyEmpty);
  const kernel = boot(reading.machine, chooseKernel(options.kernel ?? scenario?.kernel, reading));
  const whole = buildReport(kernel, reading);
  if (options.select === undefined)
    return void (options.json ? printJson(whole) : printLines(machineText(kernel, whole)));

  const device = findDevice(kernel, options.select);
  const { address } = device;
  const narrowed = {
    ...whole,
    functions: whole.functions.filter((fn) => fn.address === address),
    findings: whole.findings.filter((finding) => finding.device === address),
  };
  if (options.json) printJson(narrowed);
  else printLines(deviceText(kernel, withKnownFaults(kernel, diagnose(errors, kernel)), device, narrowed));
}
