import { codeOf, reasonOf } from '../fs/faults';
import { loadNativeModule } from '../fs/native-module';
import { isRow, stepsIn, unpackSteps } from '../plan/packed';
import { type Context, type Entry, type Failure, isStopped, JOBS, type Job, type Step } from './jobs';
import { runRow } from './rows';

/** Consecutive steps of a phase, from index `start`. */
export interface Batch {
  readonly job: Job;
  readonly entries: readonly Entry[];
  readonly start: number;
  readonly context: Context;
}

/** Runs on any thread. */
export async function runBatch({ job, entries, start, context }: Batch): Promise<Failure[]> {
  const run = JOBS[job] as (step: Step, index: number, context: Context) => Promise<void> | undefined;
  if (context.isLarge) loadNativeModule();
  const failures: Failure[] = [];
  const fail = (index: number, error: unknown): void => {
    failures.push({ index, code: codeOf(error), reason: reasonOf(error) });
    if (context.stop) Atomics.store(context.stop, 0, 1);
  };
  /** The steps that are still to do, which are the entry's last. */
  const stepsOf = (entry: Entry, first: number): Step[] => {
    if (!isRow(entry)) return [entry];
    const isQuick = (job === 'rename' || job === 'write') && context.isLarge && !context.recovering;
    const [done, error] = isQuick ? runRow(entry, first, context) : [0];
    if (error) fail(first + done, error);
    return error || done === entry.count ? [] : unpackSteps([entry]).slice(done);
  };

  // A folder is made before what is in it, and so has to be removed after.
  const isBackwards = job === 'unmkdir' || job === 'unattributes';
  let first = isBackwards ? start + entries.length - 1 : start;
  for (const entry of isBackwards ? entries.toReversed() : entries) {
    if (isStopped(context)) break;
    const steps = stepsOf(entry, first);
    let index = first + stepsIn(entry) - steps.length;
    for (const step of steps) {
      try {
        const pending = run(step, index, context);
        if (pending) await pending;
      } catch (error) {
        fail(index, error);
        if (context.stop) break;
      }
      index++;
    }
    first += isBackwards ? -1 : stepsIn(entry);
  }
  return failures;
}
