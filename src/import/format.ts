import type { PciFunction } from '../machine/pci-function';

/** Where a format's reader puts what it finds. */
export interface Sink {
  add(sighting: PciFunction, line: number): void;
  warn(message: string, line: number): void;
  kernelRelease(release: string): void;
  logLine(text: string, line: number): void;
}

export interface Reader {
  /** A short cut for big input: takes whole lines from `start` on that can only be its own, and says how much it took. */
  take?(text: string, start: number): { length: number; lines: number } | undefined;
  /** Returns `true` when the line is dealt with, text for the next readers to see in its place, or `false` to pass it on. */
  line(text: string, number: number): boolean | string;
  end?(): void;
}

/** One kind of input. Every format sees the same stream of lines, so any mix of them can share a paste. */
export interface Format {
  name: string;
  /** Whether it wants lines of any length. The others get a line's start, which keeps their patterns quick. */
  longLines?: boolean;
  open(sink: Sink): Reader;
}

export const fromHex = (digits: string | undefined): number | undefined =>
  digits === undefined ? undefined : Number.parseInt(digits, 16);
