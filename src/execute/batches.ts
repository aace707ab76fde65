import { hasPrefix, prefixOf } from '../fs/paths';
import { MIB } from '../limits';
import {
  bytesIn,
  countSteps,
  isRow,
  type PackedPhase,
  type PackedTransaction,
  stepsIn,
  unpackSteps,
} from '../plan/packed';
import type { Action } from '../types';
import type { Entry, Job } from './jobs';

// Rough costs, which only decide how work is cut up and whether a thread is worth starting.
export const STEP_MS: Readonly<Record<'survey' | 'rename' | 'write', number>> = {
  survey: 0.005,
  rename: 0.015,
  write: 0.06,
};
/** So few do not wait for each other long enough to matter. */
const FEW_STEPS = 16;
/** A row with more content than this is unpacked, so that threads can share it. */
const HEAVY_ROW_MS = 10;
const MS_PER_MIB: Record<Action, number> = {
  move: 1,
  copy: 1,
  gzip: 25,
  gunzip: 15,
  brotli: 1000,
  unbrotli: 15,
  link: 0,
  symlink: 0,
};

export interface Span {
  /** The number of its first step. */
  readonly start: number;
  readonly entries: readonly Entry[];
}

export interface Cut {
  /** For any thread. */
  readonly shared: Span[];
  /** For this thread, one at a time: steps with an order or a common lock, and files that take all threads. */
  readonly alone: Span[];
  readonly sharedMs: number;
}

/** The kernel locks a folder for each rename, so more threads would only wait for each other. */
function sharesOneLock(entries: readonly Entry[]): boolean {
  const [first] = entries;
  const folder = first && 'to' in first ? prefixOf(first.to) : '';
  return entries.every((entry) => 'to' in entry && hasPrefix(entry.to, folder)) && countSteps(entries) > FEW_STEPS;
}

/** The work that threads could share, without the content, which `cutUp` weighs. */
export function estimateMs({ phases }: PackedTransaction): number {
  const phaseMs = (phase: PackedPhase): number =>
    phase.do === 'write' || (phase.do === 'rename' && !sharesOneLock(phase.steps))
      ? countSteps(phase.steps) * STEP_MS[phase.do]
      : 0;
  return phases.reduce((sum, phase) => sum + phaseMs(phase), 0);
}

function contentMs(entry: Entry): number {
  return 'action' in entry ? (bytesIn(entry) / MIB) * MS_PER_MIB[entry.action] : 0;
}

function unpackIfHeavy(entry: Entry): Entry | Entry[] {
  return isRow(entry) && contentMs(entry) > HEAVY_ROW_MS ? unpackSteps([entry]) : entry;
}

export function cutUp(job: Job, packed: readonly Entry[], jobs: number, batchMs: number): Cut {
  if (job.endsWith('mkdir') || job.endsWith('attributes'))
    return { shared: [], alone: [{ start: 0, entries: packed }], sharedMs: 0 };
  const entries = job === 'write' ? packed.flatMap(unpackIfHeavy) : packed;
  const [shared, alone]: [Span[], Span[]] = [[], []];
  const stepMs = STEP_MS[job === 'survey' || job === 'write' ? job : 'rename'];
  let [firstEntry, start, spanMs, sharedMs] = [0, 0, 0, 0];
  const close = (end: number, spans: Span[]): void => {
    const span = { start, entries: entries.slice(firstEntry, end) };
    if (end > firstEntry) spans.push(span);
    sharedMs += spanMs;
    [firstEntry, start, spanMs] = [end, start + countSteps(span.entries), 0];
  };
  entries.forEach((entry, index) => {
    const isGzip = job === 'write' && 'stamp' in entry && entry.action === 'gzip';
    if (isGzip && bytesIn(entry) > Math.min(2 * jobs, 16) * MIB) {
      close(index, shared);
      close(index + 1, alone);
      return;
    }
    spanMs += stepMs * stepsIn(entry) + (job === 'write' ? contentMs(entry) : 0);
    if (spanMs >= batchMs) close(index + 1, shared);
  });
  close(entries.length, shared);
  const isSerial = job.endsWith('rename') && sharesOneLock(entries);
  return isSerial ? { shared: [], alone: shared, sharedMs: 0 } : { shared, alone, sharedMs };
}
