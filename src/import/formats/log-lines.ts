import type { Format } from '../format';

const ABOUT_A_RESET = /\breset\b|not ready \d/;

/** Keeps the lines that may be errors about a reset, for `explain` to make sense of. */
export const logLines: Format = {
  name: 'log',
  open: (sink) => ({
    line(text, number) {
      if (ABOUT_A_RESET.test(text)) sink.logLine(text, number);
      return false;
    },
  }),
};
