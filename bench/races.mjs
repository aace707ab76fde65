// gmap against its peers, in turn, on the same files.
import fs from 'node:fs';
import { createFiles, disk, expectEqual, has, measure, median, memory, printRow, sh } from './measure.mjs';

const HEADERS = process.env.BENCH_HEADERS ?? '/usr/include';
const NAMES = "find . -type f -printf '%i %p\\n' | sort | md5sum";
const CONTENTS = 'find . -type f -print0 | sort -z | xargs -0 md5sum | md5sum';
const back = (pattern) => `gmap -q --no-journal '${pattern}.cpp' '${pattern.includes('/') ? '#1/#2' : '#1'}.c'`;

/** Symlinks are left out, as the peers treat them in three different ways. */
function copyHeaders(folder) {
  sh(
    `mkdir -p ${folder} && cp -a ${HEADERS} ${folder}/in && find ${folder}/in -type l -delete && find ${folder}/in -type d -empty -delete`,
  );
}

function createTar(folder) {
  sh(`mkdir -p ${folder} && tar -C ${HEADERS} -cf ${folder}/all.tar .`);
}

const tarGzip = (tool) => `${tool} -k all.tar`;
const tarGunzip = (tool) => `${tool} -dk all.tar.gz`;

// `digest` prints what must be equal for every tool, and `reset` brings back the start. `slow` peers run once.
export const RACES = [
  {
    name: 'rename 10 files',
    folder: `${disk}/ten`,
    rounds: 40,
    setUp: (folder) => createFiles(folder, 10),
    gmap: "gmap '*.c' '#1.cpp'",
    peers: {
      'node -e 0': 'node -e 0',
      mmv: "mmv '*.c' '#1.cpp'",
      'file-rename': "file-rename 's/c$/cpp/' *.c",
      renamer: "renamer -s -f '/c$/' -r cpp '*.c'",
    },
    idle: 'node -e 0',
    digest: NAMES,
    reset: back('*'),
  },
  {
    name: 'rename 100,000 files in one folder',
    folder: `${disk}/flat`,
    setUp: (folder) => createFiles(folder, 100_000),
    gmap: "gmap '*.c' '#1.cpp'",
    peers: { mmv: "mmv '*.c' '#1.cpp'", 'file-rename': "ls -U | file-rename 's/c$/cpp/'" },
    digest: NAMES,
    reset: back('*'),
  },
  {
    name: 'rename 100,000 files in 200 folders',
    folder: `${disk}/deep`,
    setUp: (folder) => createFiles(folder, 100_000, 200),
    gmap: "gmap '*/*.c' '#1/#2.cpp'",
    peers: { mmv: "mmv '*/*.c' '#1/#2.cpp'", 'file-rename': "find . -type f | file-rename 's/c$/cpp/'" },
    digest: NAMES,
    reset: back('*/*'),
  },
  {
    name: 'copy the C headers, file by file',
    folder: `${memory}/copy`,
    setUp: copyHeaders,
    gmap: "gmap -c --hidden 'in/**' 'out/#1'",
    peers: { cp: 'cp -a in out', cpy: "cpy '**' ../out --cwd=in --dot" },
    slow: ['cpy'],
    digest: `cd out && ${CONTENTS}`,
    reset: 'rm -r out',
  },
  {
    name: 'copy the C headers, as one folder',
    folder: `${memory}/whole`,
    setUp: copyHeaders,
    gmap: 'gmap -c in out',
    peers: { cp: 'cp -a in out' },
    digest: `cd out && ${CONTENTS}`,
    reset: 'rm -r out',
  },
  {
    name: 'gzip each header',
    folder: `${memory}/each`,
    setUp: copyHeaders,
    gmap: "gmap -z --hidden 'in/**' '*.gz'",
    peers: {
      pigz: 'pigz -rk in',
      gzip: 'gzip -rk in',
      'libdeflate-gzip': 'find in -type f ! -name \\*.gz -print0 | xargs -0 -n 500 -P "$(nproc)" libdeflate-gzip -k',
    },
    digest: "find in -name '*.gz' -print0 | sort -z | xargs -0 cat | gzip -d | md5sum",
    reset: "find in -name '*.gz' -delete",
  },
  {
    name: 'gzip their tar file',
    folder: `${memory}/pack`,
    setUp: createTar,
    gmap: "gmap -z all.tar '*.gz'",
    peers: { pigz: tarGzip('pigz'), gzip: tarGzip('gzip'), 'libdeflate-gzip': tarGzip('libdeflate-gzip') },
    output: 'all.tar.gz',
    digest: 'gzip -dc all.tar.gz | md5sum',
    reset: 'rm all.tar.gz',
  },
  {
    name: 'gunzip it',
    folder: `${memory}/unpack`,
    setUp: (folder) => {
      createTar(folder);
      sh('gzip all.tar', folder);
    },
    gmap: "gmap --gunzip '*.gz' '#1'",
    peers: { pigz: tarGunzip('pigz'), gzip: tarGunzip('gzip'), 'libdeflate-gzip': tarGunzip('libdeflate-gzip') },
    digest: 'md5sum < all.tar',
    reset: 'rm all.tar',
  },
];

export function runRace(race, missing) {
  const { name, folder, rounds = Number(process.env.BENCH_ROUNDS ?? 15) } = race;
  const peers = Object.keys(race.peers).filter((peer) => has(peer.split(' ')[0]) || !missing.add(peer));
  const commands = { gmap: race.gmap, ...race.peers };
  const samples = Object.fromEntries(['gmap', ...peers].map((tool) => [tool, []]));
  const sizes = {};
  let expected;
  race.setUp(folder);
  for (let round = 0; round < rounds; round++) {
    for (const tool of Object.keys(samples)) {
      if (round > 0 && race.slow?.includes(tool)) continue;
      samples[tool].push(measure(commands[tool], folder));
      if (tool === race.idle) continue;
      if (round === 0) {
        const digest = sh(race.digest, folder);
        expected ??= digest;
        expectEqual(`${name}, result of ${tool}`, digest, expected);
        if (race.output) sizes[tool] = fs.statSync(`${folder}/${race.output}`).size;
      }
      sh(race.reset, folder);
    }
  }
  sh(`rm -rf ${folder}`);

  const seconds = (tool) => median(samples[tool].map((sample) => sample.seconds));
  const ratios = peers.map((peer) => {
    const ratio = median(samples[peer].map((sample, round) => samples.gmap[round].seconds / sample.seconds));
    return `${ratio.toFixed(2)} × ${peer} (${seconds(peer).toFixed(3)} s)`;
  });
  const size = sizes.gzip ? `; output ${((sizes.gmap / sizes.gzip) * 100).toFixed(1)}% of gzip's` : '';
  const peak = Math.max(...samples.gmap.map(({ mebibytes }) => mebibytes));
  printRow(name, `${seconds('gmap').toFixed(3)} s`, `${peak.toFixed(0)} MiB`, ratios.join(', ') + size);
}
