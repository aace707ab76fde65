import fs from 'node:fs';
import { expect } from 'vitest';
import { HeadStart, surveyAhead } from '../../src/execute/head-start';
import { stampOf } from '../../src/fs/stamp';
import { test } from '../support/sandbox.js';

test('each pair gets the stamp of its own source, or none', ({ box }) => {
  box.sh('mkdir d; cd d; seq 0 2099 | xargs touch; rm 5 6; ln -s 0 6');
  const found = Array.from({ length: 2100 }, (_, n) => ({ serial: n, prefix: 'd/', name: `${n}`, path: `d/${n}` }));
  const headStart = new HeadStart(box.cwd, surveyAhead);
  headStart.follow(found.slice(0, 1500));
  headStart.follow(found);
  headStart.assign(found.toReversed());
  const seen = (n, from = `d/${n}`) => headStart.readableFile(2099 - n, from);

  for (const n of [0, 1700]) expect(seen(n)).toEqual(stampOf(fs.lstatSync(box.path(`d/${n}`))));
  // One that is gone, a symlink, one of the last few, which are not sent, and a pair that has another source.
  expect([seen(5), seen(6), seen(2099), seen(0, 'other')]).toEqual([undefined, undefined, undefined, undefined]);
});
