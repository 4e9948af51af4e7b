// Makes the bundled samples from the recorded dumps: node tools/make-samples.mjs
// They keep lspci's text, and of the hex only each bridge's first 256 bytes, which hold the FLR bit that lspci does not print.
import { readFileSync, writeFileSync } from 'node:fs';

for (const name of ['desktop', 'gpu-server', 'cxl', 'q35']) {
  const blocks = readFileSync(`e2e/recordings/${name}/lspci-6.12.txt`, 'utf8').split('\n\n');
  const dropHex = (block) => block.replace(block.includes('\tBus: ') ? /\n[\da-f]{3}: .*/g : /\n[\da-f]{2,3}: .*/g, '');
  writeFileSync(`src/scenario/samples/${name}.txt`, blocks.map(dropHex).join('\n\n'));
}
