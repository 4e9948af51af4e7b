import { ADDRESS_PATTERN, type Address, busOf, wholeAddress } from '../../machine/address';
import { decodeConfigSpace, type Facts } from '../../machine/config-space';
import type { PciFunction } from '../../machine/pci-function';
import { type Format, fromHex, type Sink } from '../format';
import { Details } from './lspci-details';
import { readClass, readProduct } from './lspci-names';

/** An address, or with `-PP` the path to it. */
export const PATH_PATTERN = `${ADDRESS_PATTERN}(?:/${ADDRESS_PATTERN})*`;
const HEADER = new RegExp(String.raw`^(${PATH_PATTERN})(?:\s+(.*))?$`, 'i');
const SHORT_PATH = new RegExp(String.raw`^${PATH_PATTERN}(?:/[\da-f]{2}\.[0-7])+\s`, 'i');
const HEX_ROW = /^[\da-f]{1,2}0:(?: [\da-f]{2}){16}(?!\S)/i;
const BLOCK_START = /^(?:Subsystem|Flags|Control|Physical Slot|DeviceName|Kernel driver in use|Kernel modules):|^00: /;
const SOUNDS_LIKE_A_CLASS = /^[A-Z][\w /()-]* (?:controller|bridge|device|adapter|peripheral|accelerators?)$/;
const ROW_BYTES = 16;

/** Reads an address or a `-PP` path, and reports the bridges that the path names on the way. */
export function readPath(path: string, sink: Sink, line: number): PciFunction {
  const [first = '', ...rest] = path.split('/');
  let fn: PciFunction = { address: wholeAddress(first), statedParent: rest.length ? null : undefined };
  for (const step of rest) {
    sink.add({ ...fn, header: 'bridge' }, line);
    const address = step.length > 7 ? wholeAddress(step) : `${busOf(fn.address).slice(0, -2)}${step.toLowerCase()}`;
    fn = { address, statedParent: fn.address };
  }
  return { ...fn, listedWithSiblings: true };
}

/** What follows the address; undefined where it does not read like lspci. */
function readSummary(text: string): Facts | undefined {
  const [, classText = '', rest = ''] = /^(.*?):(?:\s+(.*))?$/.exec(text) ?? [];
  const classCode = readClass(classText);
  if (classCode === undefined && !SOUNDS_LIKE_A_CLASS.test(classText)) return undefined;
  const extras = rest.search(/ \((?:rev|prog-if) /);
  return {
    ...readProduct(extras < 0 ? rest : rest.slice(0, extras)),
    classCode,
    revision: fromHex(/\(rev ([\da-f]{2})\)/i.exec(rest)?.[1]) ?? 0,
    progIf: fromHex(/\(prog-if ([\da-f]{2})/i.exec(rest)?.[1]),
  };
}

const digit = (code: number) => (code & 15) + (code > 64 ? 9 : 0);

/** One function: its first line, then any details and hex rows. */
class Block {
  readonly details = new Details();
  private length = 0;

  constructor(
    readonly summary: PciFunction,
    readonly line: number,
    private readonly bytes: Uint8Array,
  ) {}

  /** Returns false where rows are missing before this one, since the bytes count only as an unbroken run. */
  readRow(text: string): boolean {
    const colon = text.indexOf(':');
    const offset = Number.parseInt(text.slice(0, colon), 16);
    if (offset !== this.length) return offset < this.length;
    for (let at = colon + 2, end = offset + ROW_BYTES; this.length < end; at += 3) {
      this.bytes[this.length++] = digit(text.charCodeAt(at)) * 16 + digit(text.charCodeAt(at + 1));
    }
    return true;
  }

  /**
   * The hex outranks the text that lspci decoded from it. The first line and the regions outrank the hex:
   * they come from the kernel, which has corrected them and knows a VF's.
   */
  finish(): PciFunction {
    const text = this.details.finish();
    const fn: PciFunction = { address: this.summary.address };
    const layers = [text, decodeConfigSpace(this.bytes.subarray(0, this.length)), this.summary];
    for (const layer of layers) {
      for (const key in layer) {
        const value = layer[key as keyof Facts];
        if (value !== undefined) (fn as Record<keyof Facts, unknown>)[key as keyof Facts] = value;
      }
    }
    if (text.bars?.length) fn.bars = text.bars;
    if (fn.header === 'bridge' && fn.classCode === 0x0607) fn.header = 'cardbus';
    if (this.details.verbose) {
      fn.progIf ??= 0;
      // lspci leaves the subsystem out when it is zero.
      if (!('subsystemId' in text) && fn.subsystemId === undefined && !this.details.hidden) {
        Object.assign(fn, { subsystemVendorId: 0, subsystemId: 0 });
      }
    }
    return fn;
  }
}

/** `lspci` at any verbosity, with or without hex rows. */
export const lspci: Format = {
  name: 'lspci',
  open(sink) {
    const bytes = new Uint8Array(4096);
    let block: Block | undefined;
    let warnedOf: Address | undefined;
    // A line that starts with an address may be prose. It counts as a function only if a block follows.
    let candidate: { path: string; text: string; line: number } | undefined;

    const close = () => block && sink.add(block.finish(), block.line);
    const start = (path: string, facts: Facts, line: number) => {
      close();
      block = new Block({ ...facts, ...readPath(path, sink, line) }, line, bytes);
    };
    const settleCandidate = (next: string) => {
      if (!candidate) return;
      const { path, text, line } = candidate;
      candidate = undefined;
      if (BLOCK_START.test(next)) start(path, readProduct(text.replace(/^.*?: /, '')), line);
      else if (/^[A-Z][^:]*: \S/.test(text))
        sink.warn(`This line starts with address ${path} but is not lspci's, so it was skipped.`, line);
    };

    return {
      line(text, number) {
        settleCandidate(text);
        if (HEX_ROW.test(text)) {
          if (!block || block.readRow(text) || warnedOf === block.summary.address) return true;
          warnedOf = block.summary.address;
          sink.warn(
            `Hex rows of ${warnedOf} are missing or damaged before this one. The rest of its hex is ignored.`,
            number,
          );
          return true;
        }
        const header = HEADER.exec(text);
        if (header) {
          const [, path = '', rest = ''] = header;
          const facts = readSummary(rest);
          if (facts) start(path, facts, number);
          else candidate = { path, text: rest, line: number };
          return Boolean(facts);
        }
        if (SHORT_PATH.test(text)) {
          close();
          block = undefined;
          sink.warn('This function was skipped: `lspci -P` leaves out its bus number. Use `lspci -PP`.', number);
          return true;
        }
        return block?.details.read(text) ?? false;
      },
      end() {
        settleCandidate('');
        close();
      },
    };
  },
};
