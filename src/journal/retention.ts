import fs from 'node:fs';
import { bestEffort } from '../fs/faults';
import { KEPT_BYTES, KEPT_DAYS, KEPT_RUNS } from '../limits';
import type { Discard } from '../plan/steps';
import { readHeader } from './read';
import { idStartAt, isRunning, type RunFile, type Store } from './store';

const DAY_MS = 86_400_000;

export interface Keeping {
  /** Indexes of the discards that are kept. */
  readonly kept: ReadonlySet<number>;
  readonly bytes: number;
  readonly isWhole: boolean;
}

/** Which of a run's replaced and removed files fit the limit. */
export function keepingOf(discards: readonly Discard[]): Keeping {
  const kept = new Set<number>();
  let bytes = 0;
  let isWhole = true;
  discards.forEach(({ precious, stamp: [, size] }, index) => {
    if (!precious) return;
    if (bytes + size > KEPT_BYTES) isWhole = false;
    else {
      kept.add(index);
      bytes += size;
    }
  });
  return { kept, bytes, isWhole };
}

export function dropKeptFiles(store: Store, id: string): void {
  if (fs.existsSync(store.keptFolder(id))) fs.rmSync(store.keptFolder(id), { recursive: true, force: true });
}

/** Forgets old runs, and with `checkBytes` the oldest kept files. An unfinished run is never touched. */
export function applyRetention(store: Store, checkBytes: boolean): void {
  const runs = store.runs();
  const ended = runs.filter(({ stage }) => stage === 'done' || stage === 'undone' || stage === 'rolled-back').reverse();
  const oldest = idStartAt(Date.now() - KEPT_DAYS * DAY_MS);
  const isOld = (run: RunFile, index: number): boolean => index >= KEPT_RUNS || run.id < oldest;
  const isLeftOver = (run: RunFile): boolean => run.stage === 'expired' || (run.stage === 'new' && !isRunning(run));
  for (const run of [...ended.filter(isOld), ...runs.filter(isLeftOver)]) bestEffort(() => forget(store, run));

  let bytes = 0;
  for (const run of checkBytes ? ended : []) {
    if (!fs.existsSync(store.keptFolder(run.id))) continue;
    bytes += bestEffort(() => readHeader(run).keptBytes) ?? 0;
    // The journal stays, so that undo says what is missing and does not pass on to an older run.
    if (bytes > KEPT_BYTES && fs.existsSync(run.path)) dropKeptFiles(store, run.id);
  }
}

/** The rename fails if someone has just claimed the run. */
function forget(store: Store, run: RunFile): void {
  const expired = store.fileFor(run.id, 'expired');
  fs.renameSync(run.path, expired.path);
  dropKeptFiles(store, run.id);
  fs.unlinkSync(expired.path);
}
