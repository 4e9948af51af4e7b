import { oneLine } from '../machine/naming';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof CODES;

const usesColour = () => process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

/** The input's own control characters never reach the terminal. */
export function paint(style: Style | undefined, text: string): string {
  return style && usesColour() ? `\x1b[${CODES[style]}m${oneLine(text)}\x1b[0m` : oneLine(text);
}

export function wrap(text: string, indent = ''): string[] {
  const width = Math.max(30, Math.min(process.stdout.columns ?? 100, 100) - indent.length);
  return (oneLine(text).match(new RegExp(String.raw`\S.{0,${width - 1}}(?=\s|$)|\S+`, 'g')) ?? []).map(
    (line) => indent + line,
  );
}

export const printLines = (lines: string[]) => process.stdout.write(`${lines.join('\n')}\n`);

/** Each item of a top-level array on a line of its own, so that big output stays easy to grep. */
export function printJson(data: object) {
  const field = ([key, value]: [string, unknown]) => {
    const rows =
      Array.isArray(value) && value.length
        ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(',\n')}\n  ]`
        : JSON.stringify(value);
    return `  ${JSON.stringify(key)}: ${rows}`;
  };
  process.stdout.write(`{\n${Object.entries(data).map(field).join(',\n')}\n}\n`);
}
