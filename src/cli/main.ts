#!/usr/bin/env node
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { scriptOf } from './code-cache';

const requireBuiltIn = createRequire(__filename);
const modules = new Map<string, { exports: unknown }>();

/** Stands in for `require` among the program's own files, since Node 20's cannot take a code cache. */
function load(id: string): unknown {
  if (!id.startsWith('./')) return requireBuiltIn(id);
  const loaded = modules.get(id);
  if (loaded) return loaded.exports;
  const module = { exports: {} };
  const path = join(dirname(__filename), id);
  modules.set(id, module);
  scriptOf(path).runInThisContext()(module, module.exports, load, path);
  return module.exports;
}

load('./program.cjs');
