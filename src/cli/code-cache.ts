import { existsSync, readFileSync, statSync } from 'node:fs';
import { Script } from 'node:vm';

// V8 checks only its own version and flags, and a cache from another build of that version could crash it.
const THIS_NODE = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');

export const cachePathOf = (chunk: string) => `${chunk}.${THIS_NODE}.cache`;

/** A CommonJS file as a script that gives its function. It uses the bytecode from the build, if this Node made it. */
export function scriptOf(chunk: string): Script {
  const cache = cachePathOf(chunk);
  return new Script(`(function (module, exports, require, __filename) {${readFileSync(chunk, 'utf8')}\n})`, {
    filename: chunk,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
}
