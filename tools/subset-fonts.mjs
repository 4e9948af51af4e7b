import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import subsetFont from 'subset-font';

const FOLDER = resolve('node_modules/.cache/fonts');
const CHARACTERS = `${String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index))}·×–…›↑↓`;
const FONTS = {
  'sans.woff2': [
    '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2',
    { variationAxes: { wght: { min: 400, max: 700 } } },
  ],
  'mono.woff2': ['@fontsource/jetbrains-mono/files/jetbrains-mono-latin-400-normal.woff2', {}],
};

/** A Vite plugin that serves the fonts as `~fonts/…`, cut down to what the page itself writes. Other characters fall back on the system's. */
export const subsetFonts = () => ({
  name: 'subset-fonts',
  apply: (_, { mode }) => mode !== 'test',
  async config() {
    mkdirSync(FOLDER, { recursive: true });
    for (const [name, [source, options]] of Object.entries(FONTS)) {
      const font = await subsetFont(readFileSync(`node_modules/${source}`), CHARACTERS, {
        targetFormat: 'woff2',
        noLayoutClosure: true,
        ...options,
      });
      writeFileSync(`${FOLDER}/${name}`, font);
    }
    return { resolve: { alias: { '~fonts': FOLDER } } };
  },
});
