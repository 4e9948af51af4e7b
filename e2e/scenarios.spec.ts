import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseScenario } from '../src/scenario/scenario';
import { test } from './support/app';
import { driveScenario } from './support/drive';

const folders = process.env.SCENARIOS
  ? [process.env.SCENARIOS]
  : ['e2e/scenarios', 'src/scenario/lessons', 'src/scenario/races'];

for (const folder of folders) {
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.json'))) {
    const path = join(folder, name);
    test(path, async ({ app }) => {
      const scenario = parseScenario(readFileSync(path, 'utf8'), path);
      test.setTimeout(60_000 + 5000 * scenario.steps.length);
      await driveScenario(app, scenario, path);
    });
  }
}
