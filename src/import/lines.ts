/** A line that never ends is passed on in parts of about this length. */
const LONGEST = 1 << 16;
// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colour codes start with the escape character
const COLOUR_CODE = /(?:\x1b|\^\[)\[[\d;?]*[A-Za-z]|\x1b[(\]][^\x07\n]{0,200}\x07|\x1b\(B/g;
const ODD_SPACE = /[\u00a0\u2000-\u200a\u202f\u3000]|&nbsp;/g;
const INVISIBLE = /[\u200b\ufeff]/g;
const FENCE = String.raw`\[/?(?:code|quote|pre|spoiler)(?:=[^\]]{0,80})?\]|</?(?:pre|code)>|\x60{1,3}|\{\{\{|\}\}\}`;
const OPENING = new RegExp(String.raw`^(?:(?:>|&gt;|${FENCE})\s*)+`, 'i');
const CLOSING = /(?:\[\/(?:code|quote|pre|spoiler)\]|<\/(?:pre|code)>|`{1,3}|<br ?\/?>){1,4}$/i;

/** Takes off what mail, forums and Markdown put around a line. */
function unwrap(line: string): string {
  let text = line.trim();
  if ('>&[<`{}'.includes(text.charAt(0))) text = text.replace(OPENING, '');
  if (']>`'.includes(text.slice(-1))) text = text.replace(CLOSING, '').trimEnd();
  return text;
}

/** Cuts text into clean lines. Blank ones are dropped, since pastes add and lose them. */
export class LineSplitter {
  private rest = '';
  private number = 1;

  constructor(private readonly onLine: (text: string, number: number) => void) {}

  push(piece: string) {
    const text = this.rest + piece;
    // A final CR may be the first half of a CRLF.
    const end = Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r')) + 1;
    this.rest = text.slice(end);
    this.emit(text.slice(0, end));
    if (this.rest.length <= LONGEST) return;
    const cut = this.rest.lastIndexOf('>') + 1 || this.rest.length;
    this.emit(this.rest.slice(0, cut));
    this.rest = this.rest.slice(cut);
  }

  end() {
    this.emit(this.rest);
  }

  private emit(raw: string) {
    const text = raw
      .replace(/\r\r?\n|\r/g, '\n')
      .replace(COLOUR_CODE, '')
      .replace(ODD_SPACE, ' ')
      .replace(INVISIBLE, '');
    for (let start = 0; start < text.length; ) {
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      const line = end > start ? unwrap(text.slice(start, end)) : '';
      if (line) this.onLine(line, this.number);
      if (newline >= 0) this.number++;
      start = end + 1;
    }
  }
}
