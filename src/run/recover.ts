import { GmapError } from '../errors';
import { conflictsAhead, matchesDisk, wayBack } from '../execute/preflight';
import { type Outcome, revert, tidyUp, transact } from '../execute/transact';
import { reasonOf } from '../fs/faults';
import { fittedTo } from '../journal/format';
import { findRun } from '../journal/history';
import { Journal } from '../journal/journal';
import { type Contents, damaged, isCommitted, readJournal } from '../journal/read';
import { type RunFile, Store } from '../journal/store';
import type { Lessons } from '../plan/draft';
import { effectsOf } from '../plan/effects';
import type { Transaction } from '../plan/steps';
import { quoted } from '../text/escape';
import type { Pair, Result } from '../types';
import { inAttempts } from './attempts';
import { notBegun, planResult, type Session } from './perform';
import { conclude, conflictError, emptyResult } from './result';
import { type Reversal, reversalOf } from './reversal';

export const RESTORED_NOTE: string = 'brought back';

export interface Recovery {
  readonly verb: 'undo' | 'resume';
  readonly id: string | undefined;
  readonly cwd: string;
  readonly dryRun: boolean;
}

/** Undoes or resumes a run. An interrupted undo is finished by either. */
export async function recover(recovery: Recovery, session: Session): Promise<Result> {
  const store = new Store();
  const run = findRun(store, recovery.verb, recovery.id, recovery.cwd);
  try {
    if (run.stage === 'done') return await undoFinished(store, run.id, recovery, session);
    return await recoverInterrupted(store, run, recovery, session);
  } catch (error) {
    // Once a transaction has begun it reports its own failures, so this one came before any change.
    if (error instanceof GmapError || !(error instanceof Error && 'syscall' in error)) throw error;
    throw new GmapError(
      'unreadable',
      `cannot ${recovery.verb} run ${run.id}: ${reasonOf(error)}; fix that, then try again`,
    );
  }
}

async function recoverInterrupted(store: Store, run: RunFile, recovery: Recovery, session: Session): Promise<Result> {
  const contents = readJournal(run);
  const { current } = contents;
  // A crash can tear only the last record, which then never took effect. The disk has to agree with that.
  if (contents.torn && !isCommitted(current) && !matchesDisk(current)) throw damaged(run, 'its end is cut off');
  const goesBack = recovery.verb === 'undo' && current.role === 'run';
  if (goesBack && isCommitted(current)) {
    if (!recovery.dryRun) await closeCommitted(store, run, contents, session);
    return undoFinished(store, run.id, recovery, session);
  }

  const back = goesBack ? await wayBack(current) : undefined;
  const result: Result = {
    ...emptyResult(recovery.verb, current.transaction.cwd, recovery.dryRun),
    run: run.id,
    pairs: pairsOf(current.transaction, goesBack),
    conflicts: back?.conflicts ?? conflictsAhead(current),
    warnings: session.warnings,
  };
  if (result.conflicts.length > 0) throw conflictError(result);
  for (const path of back?.missing ?? [])
    session.warn(`${quoted(path)} has gone since the run, and cannot be put back`);
  if (recovery.dryRun) return result;
  const journal = start(store, run, contents.length, result, session);
  return conclude(result, await (goesBack ? revert : transact)(current, journal, session));
}

function start(store: Store, run: RunFile, length: number, plan: Result | undefined, session: Session): Journal {
  if (plan) session.confirm?.(plan);
  session.onStart?.();
  return Journal.claim(store, run, length);
}

async function closeCommitted(
  store: Store,
  run: RunFile,
  { current, length }: Contents,
  session: Session,
): Promise<void> {
  const journal = Journal.claim(store, run, length);
  try {
    await tidyUp(current, journal, session);
  } catch (error) {
    journal.abandon();
    throw error;
  }
  journal.close('done');
}

/** The undo is a transaction of its own, planned like any other and added to the run's journal. */
async function undoFinished(store: Store, id: string, { cwd, dryRun }: Recovery, session: Session): Promise<Result> {
  const attempt = async (lessons?: Lessons): Promise<[Result, Outcome]> => {
    const run = findRun(store, 'undo', id, cwd);
    const { reversal, length, version } = await readReversal(store, run);
    const [planned, transaction] = await planResult(
      { ...reversal.brief, ...lessons },
      'undo',
      dryRun ? 'preview' : 'run',
    );
    const result = {
      ...planned,
      run: id,
      conflicts: [...reversal.conflicts, ...planned.conflicts],
      warnings: session.warnings,
    };
    for (const pair of result.pairs.slice(reversal.firstRestored)) pair.note = RESTORED_NOTE;
    if (result.conflicts.length > 0) throw conflictError(result);
    if (dryRun || !transaction) return [result, { end: 'done' }];

    const undoing = fittedTo(version, transaction);
    const journal = start(store, run, length, lessons ? undefined : result, session);
    try {
      journal.beginUndo(undoing);
    } catch (error) {
      journal.close('done');
      throw error;
    }
    return [result, await transact(notBegun(undoing, 'undo'), journal, session)];
  };
  return dryRun ? (await attempt())[0] : inAttempts(attempt);
}

/** A function of its own, so that a large journal's steps are freed before the undo is planned. */
async function readReversal(
  store: Store,
  run: RunFile,
): Promise<{ reversal: Reversal; length: number; version: number }> {
  const { current, header, length } = readJournal(run);
  return { reversal: await reversalOf(current.transaction, store.keptFolder(run.id)), length, version: header.version };
}

function pairsOf(transaction: Transaction, backwards: boolean): Pair[] {
  const { moves, outputs } = effectsOf(transaction);
  const status = 'planned';
  return [
    ...moves.map(
      ({ from, to }): Pair =>
        backwards ? { from: to, to: from, status, action: 'move' } : { from, to, status, action: 'move' },
    ),
    ...outputs.map(
      ({ from, to, step }): Pair =>
        backwards ? { from: to, to: '', status, action: 'remove' } : { from, to, status, action: step.action },
    ),
  ];
}
