import { bestEffort, reasonOf } from '../fs/faults';
import type { Journal } from '../journal/journal';
import { isCommitted, type Recorded } from '../journal/read';
import { dropKeptFiles } from '../journal/retention';
import type { Change } from '../plan/effects';
import { type PackedTransaction, unpackTransaction } from '../plan/packed';
import { cleanUp } from './cleanup';
import { Meter, type Watching } from './meter';
import type { Pool } from './pool';
import { wayBack } from './preflight';
import { Runner } from './runner';
import { asSetback, Setback } from './setback';

export interface Control extends Watching {
  readonly pool: Pool;
  warn(message: string): void;
}

export type Running = Recorded<PackedTransaction>;

export type Outcome =
  | { readonly end: 'done' }
  | { readonly end: 'rolled-back'; readonly cause: Setback }
  /** The journal stays open. */
  | { readonly end: 'stuck'; readonly cause: Setback; readonly obstacle: string; readonly displaced: Change[] }
  /** Committed, but what was set aside is still in the tree. */
  | { readonly end: 'untidy'; readonly cause: Setback };

/** Finishes a transaction, or else rolls it back, and closes the journal accordingly. */
export async function transact(state: Running, journal: Journal | undefined, control: Control): Promise<Outcome> {
  const meter = new Meter(state.transaction, control);
  const runner = new Runner(state, { journal, meter, pool: control.pool });
  const isRecovery = state.at >= 0;
  try {
    if (!isCommitted(state)) await runner.forward();
  } catch (error) {
    // Outputs from before a crash may have been edited since.
    const obstacle = isRecovery
      ? await wayBackFrom(state).then(({ conflicts }) => conflicts[0]?.message, reasonOf)
      : undefined;
    const stuck = obstacle ? await giveUp(state, journal, obstacle) : await rollBack(runner, state, journal);
    if (!stuck) journal?.close(state.role === 'run' ? 'rolled-back' : 'done');
    return stuck ? { ...stuck, cause: asSetback(error) } : { end: 'rolled-back', cause: asSetback(error) };
  } finally {
    meter.close();
  }

  try {
    await tidyUp(state, journal, control);
  } catch (error) {
    journal?.abandon();
    return { end: 'untidy', cause: asSetback(error) };
  }
  if (journal && state.role === 'undo') bestEffort(() => dropKeptFiles(journal.store, journal.id));
  if (journal?.close(state.role === 'run' ? 'done' : 'undone') === false) {
    control.warn('the work is done, but its journal could not be closed; gmap --resume closes it');
  }
  return { end: 'done' };
}

/** Past the commit there is no way back, so a failure gets a second try. */
export async function tidyUp({ transaction }: Running, journal: Journal | undefined, { warn }: Control): Promise<void> {
  if (transaction.discards.length + transaction.prunes.length === 0) return;
  await cleanUp(transaction, journal, warn, false).catch(() => cleanUp(transaction, journal, warn, true));
}

/** Reverts a run that was interrupted before its commit. */
export async function revert(state: Running, journal: Journal, control: Control): Promise<Outcome> {
  const meter = new Meter(state.transaction, {});
  const stuck = await rollBack(new Runner(state, { journal, meter, pool: control.pool }), state, journal);
  if (stuck) return { ...stuck, cause: new Setback('the run was interrupted', '') };
  journal.close('undone');
  return { end: 'done' };
}

function wayBackFrom(state: Running): ReturnType<typeof wayBack> {
  return wayBack({ ...state, transaction: unpackTransaction(state.transaction) });
}

type Stuck = Omit<Extract<Outcome, { end: 'stuck' }>, 'cause'>;

async function rollBack(runner: Runner, state: Running, journal: Journal | undefined): Promise<Stuck | undefined> {
  try {
    await runner.backward();
    return undefined;
  } catch (error) {
    return giveUp(state, journal, asSetback(error).message);
  }
}

async function giveUp(state: Running, journal: Journal | undefined, obstacle: string): Promise<Stuck> {
  journal?.abandon();
  return { end: 'stuck', obstacle, displaced: (await wayBackFrom(state).catch(() => undefined))?.displaced ?? [] };
}
