// How time and memory grow with the number of files and with their size.
import { createFiles, disk, expectEqual, measure, printRow, sh } from './measure.mjs';

const NAMES = "find . -type f -printf '%i %p\\n' | sort | md5sum";
const count = (folder, suffix) => Number(sh(`find . -name '*${suffix}' | wc -l`, folder));

function report(name, { seconds, mebibytes }, remark = '') {
  printRow(name, `${seconds.toFixed(2)} s`, `${mebibytes.toFixed(0)} MiB`, remark);
}

function manyFiles() {
  const [small, large] = [100_000, 1_000_000].map((files) => {
    const folder = `${disk}/many`;
    createFiles(folder, files, files / 500);
    const before = sh(NAMES, folder);
    const rename = "'*/*.c' '#1/#2.cpp'";
    const samples = {
      preview: measure(`gmap -n ${rename}`, folder),
      'JSON plan': measure(`gmap -n --json ${rename}`, folder),
    };
    samples.rename = measure(`gmap ${rename}`, folder);
    expectEqual('renamed files', count(folder, '.cpp'), files);
    samples.undo = measure('gmap --undo', folder);
    expectEqual('tree after undo', sh(NAMES, folder), before);
    sh(`rm -rf ${folder}`);
    return samples;
  });
  for (const job of Object.keys(large)) {
    report(
      `${job}, 1,000,000 files`,
      large[job],
      `${(large[job].seconds / small[job].seconds).toFixed(1)} × the time for 100,000`,
    );
  }
}

function chainAndCycle() {
  const files = 100_000;
  const folder = `${disk}/chain`;
  createFiles(folder, files, 1, String);
  const inode = (name) => sh(`stat -c %i ${name}`, folder);
  const [first, last] = [inode(0), inode(files - 1)];
  report('chain of 100,000', measure("gmap '*' '#{1|add:1}'", folder));
  expectEqual('ends of the chain', `${inode(1)} ${inode(files)}`, `${first} ${last}`);
  sh(`seq ${files} | awk '{ print $1 "," $1 % ${files} + 1 }' > ../cycle.csv`, folder);
  report('cycle of 100,000', measure('gmap --map ../cycle.csv', folder));
  expectEqual('ends of the cycle', `${inode(2)} ${inode(1)}`, `${first} ${last}`);
  sh(`rm -rf ${folder}`);
}

function largeFile() {
  const folder = `${disk}/large`;
  sh(`mkdir ${folder} && cd ${folder} && (seq 1000000000 || true) | head -c 5G > big`);
  report('copy 5 GiB', measure('gmap -c big copy', folder));
  sh('cmp big copy && rm copy', folder);
  report('gzip 5 GiB', measure('gmap -z big big.gz', folder));
  sh('gzip -dc big.gz | cmp - big', folder);
  report('gunzip 5 GiB', measure('gmap --gunzip big.gz back', folder));
  sh(`cmp big back && rm -rf ${folder}`, folder);
}

function fewDescriptors() {
  const folder = `${disk}/few`;
  createFiles(folder, 20_000, 200);
  const runs = ["'*/*.c' '#1/#2.cpp'", "-c '*/*.cpp' '*.bak'", "-z '*/*.cpp' '*.gz'", '--undo', '--undo', '--undo'];
  const sample = measure(`ulimit -n 64 && ${runs.map((run) => `gmap -j 16 ${run}`).join(' && ')}`, folder);
  expectEqual('files after undo', `${count(folder, '.c')} ${count(folder, '.c*')}`, '20000 20000');
  report('rename, copy, gzip and undo 20,000 files under `ulimit -n 64`', sample);
  sh(`rm -rf ${folder}`);
}

export const SCALES = {
  'many files': manyFiles,
  'chain and cycle': chainAndCycle,
  'large file': largeFile,
  'few descriptors': fewDescriptors,
};
