import type { Source } from '../import/decode';
import { type Reading, type ReadOptions, readMachine } from '../import/read-machine';
import { InputError, type Warning } from '../machine/machine';
import type { PciFunction } from '../machine/pci-function';
import { buildMachine } from '../machine/topology';
import { SAMPLES } from './samples';
import type { Scenario } from './scenario';

export function readFunctions(functions: PciFunction[]): Reading {
  const seen = new Set<string>();
  for (const { address } of functions) {
    if (seen.has(address)) throw new InputError(`The scenario's machine lists ${address} twice.`);
    seen.add(address);
  }
  const warnings: Warning[] = [];
  return {
    machine: buildMachine(functions, (warning) => warnings.push(warning)),
    warnings,
    formats: ['scenario'],
    logLines: [],
  };
}

/** Reads the machine of a scenario. `openFile` finds a file that it names, or throws an InputError. */
export async function loadMachine(
  machine: Scenario['machine'],
  openFile: (name: string) => Source,
  options?: ReadOptions,
): Promise<Reading> {
  if ('functions' in machine) return readFunctions(machine.functions);
  if ('file' in machine) return readMachine([openFile(machine.file)], options);
  if ('text' in machine) return readMachine([{ content: machine.text }], options);
  const sample = Object.hasOwn(SAMPLES, machine.sample) ? SAMPLES[machine.sample] : undefined;
  if (!sample)
    throw new InputError(`There is no sample "${machine.sample}". The samples are ${Object.keys(SAMPLES).join(', ')}.`);
  return readMachine([{ content: (await sample.load()).default }]);
}
