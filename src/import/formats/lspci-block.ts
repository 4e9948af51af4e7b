import { type Bytes, decodeConfigSpace, type Facts } from '../../machine/config-space';
import type { PciFunction } from '../../machine/pci-function';
import { Details, overlay } from './lspci-details';

export const HEX_ROW = /^[\da-f]{1,2}0:(?: [\da-f]{2}){16}(?!\S)/i;
const ROW_BYTES = 16;
const MOST_REMEMBERED = 16;

const digit = (code: number) => (code & 15) + (code > 64 ? 9 : 0);

/** Remembers what recent texts gave. A machine is big because it has many of one thing, and those print alike. */
export function remembering<Value>(read: (text: string) => Value): (text: string) => Value {
  // Comparing with a few texts is quicker than hashing a long one.
  const recent: { text: string; value: Value }[] = [];
  return (text) => {
    const known = recent.find((each) => each.text === text);
    if (known) return known.value;
    const value = read(text);
    if (recent.unshift({ text, value }) > MOST_REMEMBERED) recent.pop();
    return value;
  };
}

/** The start of a config space, from hex rows. They count only as an unbroken run. Few bytes matter, so each is read when asked for. */
class Rows implements Bytes {
  private facts: Facts | undefined;

  constructor(private readonly rows: string[] = []) {}

  get length() {
    return this.rows.length * ROW_BYTES;
  }

  at(offset: number) {
    const row = this.rows[Math.floor(offset / ROW_BYTES)];
    const column = (offset < 0x100 ? 4 : 5) + 3 * (offset % ROW_BYTES);
    return row === undefined ? undefined : digit(row.charCodeAt(column)) * 16 + digit(row.charCodeAt(column + 1));
  }

  copy() {
    return new Rows([...this.rows]);
  }

  /** Returns false where rows are missing before this one. */
  read(text: string): boolean {
    const offset = Number.parseInt(text, 16);
    if (offset !== this.length) return offset < this.length;
    // Some programs pad every offset to three digits.
    this.rows.push(offset < 0x100 && text[3] === ':' ? text.slice(1) : text);
    return true;
  }

  decode(): Facts {
    this.facts ??= decodeConfigSpace(this);
    return this.facts;
  }
}

const linesOf = (text: string) => text.split('\n').slice(0, -1);

/** Readers for the stretches of a block that recur. What they return is shared, and must not be changed. */
export const stretchReaders = () => ({
  details: remembering((text) => {
    const [details, lines] = [new Details(), linesOf(text)];
    for (const line of lines) details.read(line.trim());
    return { details, length: text.length, lines: lines.length };
  }),
  rows: remembering((text) => {
    const [rows, lines] = [new Rows(), linesOf(text)];
    return lines.every((line) => HEX_ROW.test(line) && rows.read(line))
      ? { rows, length: text.length, lines: lines.length }
      : undefined;
  }),
});

/** One function: its first line, then any details and hex rows. */
export class Block {
  readonly details = new Details();
  private rows: Rows | undefined;
  private sharesRows = false;

  constructor(
    readonly place: PciFunction,
    private readonly summary: Facts,
    readonly line: number,
  ) {}

  /** Returns false where it already has rows. */
  adoptRows(rows: Rows): boolean {
    if (this.rows) return false;
    [this.rows, this.sharesRows] = [rows, true];
    return true;
  }

  readRow(text: string): boolean {
    this.rows = (this.sharesRows ? this.rows?.copy() : this.rows) ?? new Rows();
    this.sharesRows = false;
    return this.rows.read(text);
  }

  /**
   * The hex outranks the text that lspci decoded from it. The first line and the regions outrank the hex:
   * they come from the kernel, which has corrected them and knows a VF's.
   */
  finish(): PciFunction {
    const fn = this.details.finish();
    const { bars } = fn;
    if (this.rows) overlay(fn, this.rows.decode());
    overlay(fn, this.summary);
    overlay(fn, this.place);
    if (bars?.length) fn.bars = bars;
    if (fn.header === 'bridge' && fn.classCode === 0x0607) fn.header = 'cardbus';
    if (this.details.verbose) {
      fn.progIf ??= 0;
      // lspci leaves the subsystem out when it is zero.
      if (!this.details.namesSubsystem && fn.subsystemId === undefined && !this.details.hidden)
        [fn.subsystemVendorId, fn.subsystemId] = [0, 0];
    }
    return fn;
  }
}
