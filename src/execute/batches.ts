import { hasPrefix, prefixOf } from '../fs/paths';
import { MIB } from '../limits';
import type { Phase, Transaction } from '../plan/steps';
import type { Action } from '../types';
import type { Job, Step } from './jobs';

// Rough costs, which only decide how work is cut up and whether a thread is worth starting.
export const STEP_MS: Readonly<Record<'survey' | 'rename' | 'write', number>> = {
  survey: 0.005,
  rename: 0.015,
  write: 0.06,
};
/** So few do not wait for each other long enough to matter. */
const FEW_STEPS = 16;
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
  readonly start: number;
  readonly end: number;
}

export interface Cut {
  /** For any thread. */
  readonly shared: Span[];
  /** For this thread, one at a time: steps with an order or a common lock, and files that take all threads. */
  readonly alone: Span[];
  readonly sharedMs: number;
}

/** The kernel locks a folder for each rename, so more threads would only wait for each other. */
function sharesOneLock(steps: readonly Step[]): boolean {
  const [first] = steps;
  const folder = first && 'to' in first ? prefixOf(first.to) : '';
  return steps.length > FEW_STEPS && steps.every((step) => 'to' in step && hasPrefix(step.to, folder));
}

/** The work that threads could share, without the content, which `cutUp` weighs. */
export function estimateMs({ phases }: Transaction): number {
  const phaseMs = (phase: Phase): number =>
    phase.do === 'write' || (phase.do === 'rename' && !sharesOneLock(phase.steps))
      ? phase.steps.length * STEP_MS[phase.do]
      : 0;
  return phases.reduce((sum, phase) => sum + phaseMs(phase), 0);
}

export function cutUp(job: Job, steps: readonly Step[], jobs: number, batchMs: number): Cut {
  if (job.endsWith('mkdir') || job.endsWith('attributes'))
    return { shared: [], alone: [{ start: 0, end: steps.length }], sharedMs: 0 };
  const [shared, alone]: [Span[], Span[]] = [[], []];
  const stepMs = STEP_MS[job === 'survey' || job === 'write' ? job : 'rename'];
  let [start, spanMs, sharedMs] = [0, 0, 0];
  const close = (end: number, spans: Span[]): void => {
    if (end > start) spans.push({ start, end });
    sharedMs += spanMs;
    [start, spanMs] = [end, 0];
  };
  steps.forEach((step, index) => {
    const written = job === 'write' && 'stamp' in step ? step : undefined;
    const mebibytes = (written?.stamp[1] ?? 0) / MIB;
    if (written?.action === 'gzip' && mebibytes > Math.min(2 * jobs, 16)) {
      close(index, shared);
      close(index + 1, alone);
      return;
    }
    spanMs += stepMs + (written ? mebibytes * MS_PER_MIB[written.action] : 0);
    if (spanMs >= batchMs) close(index + 1, shared);
  });
  close(steps.length, shared);
  const isSerial = job.endsWith('rename') && sharesOneLock(steps);
  return isSerial ? { shared: [], alone: shared, sharedMs: 0 } : { shared, alone, sharedMs };
}
