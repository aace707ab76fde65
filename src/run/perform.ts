import { GmapError } from '../errors';
import { estimateMs } from '../execute/batches';
import { Pool } from '../execute/pool';
import { type Control, type Running, transact } from '../execute/transact';
import { bestEffort, reasonOf } from '../fs/faults';
import { type Header, JOURNAL_VERSION, NOT_BEGUN, type Role } from '../journal/format';
import { interruptionIn } from '../journal/history';
import { Journal } from '../journal/journal';
import { applyRetention, keepingOf } from '../journal/retention';
import { Store } from '../journal/store';
import type { Brief } from '../plan/draft';
import type { PackedTransaction } from '../plan/packed';
import { makePlan, type Purpose } from '../plan/planner';
import { isoTime } from '../text/dates';
import { quoted } from '../text/escape';
import type { ExecuteOptions, Pair, Result } from '../types';
import { briefAgain, inAttempts } from './attempts';
import { conflictError, emptyResult } from './result';

/** What one call of the library, or one command, brings to a run. */
export interface Session extends Control {
  readonly warnings: string[];
  /** For the history. */
  readonly command: string;
  readonly startedIn?: string | undefined;
  /** Whether nobody will read the pairs but to count them. */
  readonly onlyCounts?: boolean;
  /** Asked once, with the plan, before anything changes. Throws to decline. */
  confirm?(plan: Result): void;
  /** Told just before the first change. */
  onStart?(): void;
}

export async function inSession<Value>(
  { onProgress, signal }: ExecuteOptions,
  jobs: number | undefined,
  work: (session: Session) => Promise<Value>,
): Promise<Value> {
  const warnings: string[] = [];
  const pool = new Pool(jobs);
  try {
    return await work({
      onProgress,
      signal,
      pool,
      warnings,
      warn: (message) => void warnings.push(message),
      command: '(library)',
    });
  } finally {
    pool.close();
  }
}

/** An interrupted run in the folder stops a new one, and is a warning for a preview. */
export function checkForInterruption(cwd: string, { warn }: Control, dryRun: boolean = false): void {
  const interruption = interruptionIn(new Store(), cwd, warn);
  if (interruption && !dryRun) throw interruption;
  if (interruption) warn(interruption.message);
}

export function notBegun(transaction: PackedTransaction, role: Role): Running {
  return { role, transaction, at: NOT_BEGUN, stamps: new Map() };
}

export async function planResult(
  brief: Brief,
  action: Result['action'],
  purpose: Purpose,
): Promise<[Result, PackedTransaction | undefined]> {
  const { pairs, conflicts, transaction } = await makePlan(brief, action, purpose);
  // The number of threads belongs to the machine, not to the plan.
  const { jobs: _, ...options } = brief.settings;
  return [{ ...emptyResult(action, brief.cwd, purpose !== 'run'), options, pairs, conflicts }, transaction];
}

/** Plans a brief and runs it as one transaction. */
export function perform(brief: Brief, action: Result['action'], session: Session): Promise<Result> {
  let firstPairs: readonly Pair[] | undefined;
  return inAttempts(async (lessons) => {
    const [planned, transaction] = await planResult(
      firstPairs
        ? { ...briefAgain(brief, firstPairs), ...lessons }
        : { ...brief, sightings: session.pool.headStart, onlyCounts: session.onlyCounts },
      action,
      'run',
    );
    firstPairs ??= planned.pairs;
    const result = { ...planned, warnings: session.warnings };
    if (!transaction) throw conflictError(result);
    if (transaction.phases.length === 0) return [result, { end: 'done' }];

    const isRecorded = brief.settings.journal !== false;
    const keeping = keepingOf(transaction.discards);
    if (isRecorded && !keeping.isWhole) {
      session.warn('this run replaces or removes more than the 1 GiB that gmap keeps, so it cannot be undone whole');
    }
    if (!lessons) session.confirm?.(result);
    if (session.signal?.aborted) throw new GmapError('aborted', 'interrupted; nothing was changed', result);
    session.onStart?.();
    // Threads start up while the journal is written.
    session.pool.expect(estimateMs(transaction));

    const header: Header = {
      format: 'gmap-journal',
      version: JOURNAL_VERSION,
      time: isoTime(Date.now()),
      cwd: brief.cwd,
      startedIn: session.startedIn ?? brief.cwd,
      command: session.command,
      action,
      count: result.pairs.reduce((count, { status }) => count + (status === 'planned' ? 1 : 0), 0),
      keptBytes: keeping.bytes,
    };
    const journal = isRecorded ? startJournal(header, transaction, session) : undefined;
    result.run = journal?.id ?? null;
    const outcome = await transact(notBegun(transaction, 'run'), journal, session);
    if (journal) bestEffort(() => applyRetention(journal.store, keeping.kept.size > 0));
    return [result, outcome];
  });
}

function startJournal(header: Header, transaction: PackedTransaction, { warn }: Control): Journal | undefined {
  const store = new Store();
  try {
    return Journal.create(store, header, transaction);
  } catch (error) {
    const where = store.folder === undefined ? '' : ` in ${quoted(store.folder)}`;
    warn(
      `cannot write a journal${where}: ${reasonOf(error)}; this run cannot be undone or resumed. Set GMAP_STATE_DIR`,
    );
    return undefined;
  }
}
