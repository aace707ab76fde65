// Usage: node bench/run.mjs [WORD ...], to run only the jobs whose name holds every word.
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { disk, has, memory, printRow, root, sh } from './measure.mjs';
import { RACES, runRace } from './races.mjs';
import { SCALES } from './scale.mjs';

const isWanted = (name) => process.argv.slice(2).every((word) => name.includes(word));

if (!has('renamer') || !has('cpy')) {
  const peers = ['renamer@5', 'cpy-cli@6'];
  spawnSync('npm', ['install', '--silent', '--ignore-scripts', '--prefix', `${root}build/peers`, ...peers], {
    stdio: 'inherit',
  });
}

const fileSystem = (folder) => sh(`findmnt -n -o FSTYPE -T ${folder} | tail -n 1`);
console.log(
  `${os.availableParallelism()} cores (${os.cpus()[0].model}), Node ${process.versions.node}, ${fileSystem(disk)} and ${fileSystem(memory)}\n`,
);
printRow('Job', 'gmap', 'Peak memory', "gmap's time over the peer's");
printRow('---', '---', '---', '---');
const missing = new Set();
for (const race of RACES) if (isWanted(race.name)) runRace(race, missing);
for (const [name, run] of Object.entries(SCALES)) if (isWanted(`scale ${name}`)) run();
console.log(missing.size > 0 ? `\nNot found, and left out: ${[...missing].join(', ')}` : '\nNo peer was missing.');
