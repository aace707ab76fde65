import { GmapError } from '../errors';
import { lstat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { quoted } from '../text/escape';
import type { Header } from './format';
import { readHeader } from './read';
import { type Ending, isRunning, type RunFile, type Store, timeOfId } from './store';

export interface RunSummary {
  readonly id: string;
  readonly time: string;
  readonly cwd: string | null;
  readonly command: string | null;
  readonly count: number | null;
  readonly state: Ending | 'running' | 'interrupted' | 'unreadable';
}

function listed(store: Store): RunFile[] {
  return store.runs().filter(({ stage }) => stage !== 'new' && stage !== 'expired');
}

/** A run that ends while it is looked at has another name by then, and its process is gone as well. */
function hasMovedOn(run: RunFile): boolean {
  return lstat(run.path) === undefined;
}

function isInterrupted(run: RunFile): boolean {
  return run.stage === 'open' && !isRunning(run) && !hasMovedOn(run);
}

function isFrom(header: Header, folder: string): boolean {
  return header.cwd === folder || header.startedIn === folder;
}

/** Newest first. */
export function history(store: Store): RunSummary[] {
  const summaryOf = (run: RunFile): RunSummary => {
    const current = hasMovedOn(run) ? (listed(store).find(({ id }) => id === run.id) ?? run) : run;
    const header = bestEffort(() => readHeader(current));
    const {
      cwd = null,
      command = null,
      count = null,
      time = new Date(timeOfId(run.id) || 0).toISOString(),
    } = header ?? {};
    const unended = isInterrupted(current) ? 'interrupted' : 'running';
    const state = !header ? 'unreadable' : current.stage === 'open' ? unended : (current.stage as Ending);
    return { id: run.id, time, cwd, command, count, state };
  };
  return listed(store).reverse().map(summaryOf);
}

/** The error for a new run in a folder that has an interrupted one. */
export function interruptionIn(store: Store, folder: string, warn: (message: string) => void): GmapError | undefined {
  for (const run of (bestEffort(() => listed(store)) ?? []).filter(isInterrupted)) {
    const header = bestEffort(() => readHeader(run));
    if (!header) warn(`run ${run.id} was interrupted, and its journal cannot be read; see gmap --resume ${run.id}`);
    else if (isFrom(header, folder)) {
      const fix = "Finish it with 'gmap --resume', or revert it with 'gmap --undo'.";
      return new GmapError('interrupted', `run ${run.id} in this folder was interrupted\n${fix}`);
    }
  }
  return undefined;
}

/** The run that `--undo` or `--resume` means. An interrupted one comes before any that has finished. */
export function findRun(store: Store, verb: 'undo' | 'resume', id: string | undefined, folder: string): RunFile {
  const runs = listed(store).reverse();
  const isHere = (run: RunFile): boolean => {
    try {
      return isFrom(readHeader(run), folder);
    } catch (error) {
      if (hasMovedOn(run)) return false;
      throw error;
    }
  };
  const isCandidate = ({ stage }: RunFile): boolean => stage === 'open' || (stage === 'done' && verb === 'undo');
  const run =
    id === undefined
      ? (runs.filter(isInterrupted).find(isHere) ?? runs.filter(isCandidate).find(isHere))
      : runs.find((each) => each.id === id);
  if (!run) {
    const none = verb === 'undo' ? 'nothing to undo' : 'no interrupted run';
    throw new GmapError(
      'no-run',
      `there is ${id === undefined ? `${none} in this folder` : `no run ${quoted(id)}`}; gmap --history lists the runs`,
    );
  }
  if (!isCandidate(run))
    throw new GmapError(
      'no-run',
      `run ${run.id} is already ${run.stage.replace('-', ' ')}, so there is nothing to ${verb}`,
    );
  if (run.stage === 'open' && !isInterrupted(run)) {
    throw new GmapError(
      'busy',
      `run ${run.id} is still running, as process ${run.owner?.split('_')[0]}; wait for it, or stop it`,
    );
  }
  return run;
}
