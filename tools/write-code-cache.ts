import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Plugin } from 'vite';
import { cachePathOf, scriptOf } from '../src/cli/code-cache.ts';

/** Compiles the command's files ahead of time, for the Node that builds them. Those that hold only data gain nothing. */
export const writeCodeCache = (): Plugin => ({
  name: 'write-code-cache',
  writeBundle({ dir = '' }, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type !== 'chunk' || file.name === 'main' || !file.moduleIds.some((id) => id.endsWith('.ts'))) continue;
      const path = join(dir, file.fileName);
      // Otherwise V8 compiles a function only when it is first called. A cache is valid only with the flag put back.
      setFlagsFromString('--no-lazy');
      const script = scriptOf(path);
      setFlagsFromString('--lazy');
      writeFileSync(cachePathOf(path), script.createCachedData());
    }
  },
});
