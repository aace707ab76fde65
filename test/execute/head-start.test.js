import fs from 'node:fs';
import { expect } from 'vitest';
import { HeadStart, surveyAhead } from '../../src/execute/head-start';
import { stampAt, stampOf } from '../../src/fs/stamp';
import { decodeStamps } from '../../src/journal/format';
import { test } from '../support/sandbox.js';

test('each pair gets the stamp of its own source, or none', ({ box }) => {
  box.sh('mkdir d; cd d; seq 0 2099 | xargs touch; rm 5 6; ln -s 0 6');
  const found = Array.from({ length: 2100 }, (_, n) => ({ serial: n, prefix: 'd/', name: `${n}`, path: `d/${n}` }));
  const headStart = new HeadStart(box.cwd, surveyAhead);
  headStart.follow(found.slice(0, 1500));
  headStart.follow(found);
  headStart.assign(found.toReversed());
  const pairOf = (n) => 2099 - n;
  const stampOfFile = (n) => stampOf(fs.lstatSync(box.path(`d/${n}`)));

  // Beside two files: one that is gone, a symlink, and one of the last few, which are not sent.
  const numbers = [0, 1700, 5, 6, 2099];
  const none = [undefined, undefined, undefined];
  expect(numbers.map((n) => headStart.readableFile(pairOf(n), `d/${n}`))).toEqual([
    ...[0, 1700].map(stampOfFile),
    ...none,
  ]);
  const steps = [...numbers.map((n) => ({ pair: pairOf(n), from: `d/${n}` })), { pair: pairOf(0), from: 'other' }];
  const stamps = new Float64Array(3 * steps.length);
  expect(headStart.fill(steps, stamps)).toEqual([2, 4, 5]);
  expect([0, 1, 3].map((index) => stampAt(stamps, index))).toEqual([0, 1700, 6].map(stampOfFile));
});

test.for(['1', '3'])('the journal of a large move has the identity of every file, with --jobs %s', (jobs, { box }) => {
  box.sh('for d in 1 2 10; do mkdir $d; (cd $d; seq 4000 | xargs touch); done');
  const { pairs } = box.json('-j', jobs, '*/*', '*.x');
  const stamps = decodeStamps(box.sh(`grep -o '"stamps":"[^"]*' ../state/runs/* | cut -d '"' -f 4`));
  expect([...stamps]).toEqual(pairs.flatMap(({ to }) => stampOf(fs.lstatSync(box.path(to)))));
  expect(pairs).toHaveLength(12_000);
});
