// Makes sure that the browser tests have a Chromium.
import { spawnSync } from 'node:child_process';
import { findChromium } from './chromium.mjs';

const run = (command, timeout) =>
  spawnSync(command, {
    shell: true,
    stdio: 'inherit',
    timeout,
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });

if (!findChromium()) run('npx playwright install chromium', 300_000);
if (!findChromium() && process.getuid?.() === 0)
  run('apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium');
if (!findChromium()) {
  console.error(
    'No Chromium was found and none could be installed. Install one, or set CHROMIUM_PATH to its executable.',
  );
  process.exit(1);
}
