// Cuts a pci.ids file down to vendors and devices: node tools/make-pci-ids.mjs [PCI.IDS]
import { readFileSync, writeFileSync } from 'node:fs';

const source = readFileSync(process.argv[2] ?? '/usr/share/misc/pci.ids', 'utf8');
const version = /Version: (\S+)/.exec(source)[1];
const rows = source.slice(0, source.search(/^C /m)).match(/^\t?[\da-f]{4} {2}.*/gm);
const credit = `# From the PCI ID Project's pci.ids ${version}, under the 3-clause BSD licence: see pci-ids.LICENSE.`;
writeFileSync('src/import/names/pci-ids.txt', `${[credit, ...rows.map((row) => row.replace('  ', ' '))].join('\n')}\n`);
