import { execFileSync } from 'node:child_process';

const TYPICAL_RUN = ['report', 'e2e/recordings/desktop/lspci-6.12.txt', '--json'];

/**
 * Runs the built command once, so that it stores its bytecode. Compiling every function instead would make a cache
 * that takes twice as long to load.
 * @returns {import('vite').Plugin}
 */
export const writeCodeCache = () => ({
  name: 'write-code-cache',
  writeBundle({ dir }) {
    execFileSync(process.execPath, [`${dir}/main.cjs`, ...TYPICAL_RUN], {
      env: { ...process.env, NODE_OPTIONS: '', RESETSCOPE_WRITE_CODE_CACHE: '1' },
    });
  },
});
