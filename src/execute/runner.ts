import { nextTurn } from '../codec/flow';
import { bestEffort, codeOf, reasonOf } from '../fs/faults';
import { roomForStamps, setInodeOnly, stampAt, stampsOfInodes } from '../fs/stamp';
import { type Identities, NOT_BEGUN } from '../journal/format';
import type { Journal } from '../journal/journal';
import type { Recorded } from '../journal/read';
import {
  countSteps,
  type PackedPhase,
  type PackedTransaction,
  type RenameRow,
  stepsIn,
  unpackSteps,
} from '../plan/packed';
import type { Phase, RenameStep } from '../plan/steps';
import type { Span } from './batches';
import { isIndexAt, setIndex } from './git-index';
import { type Context, type Entry, type Job, STOPPED } from './jobs';
import type { Meter } from './meter';
import type { Pool } from './pool';
import { Setback, setbackFor } from './setback';
import { syncPhase } from './sync-phase';

export interface Equipment {
  readonly journal: Journal | undefined;
  readonly pool: Pool;
  readonly meter: Meter;
}

const NO_STAMPS = new Float64Array(0);

/** Takes a transaction forwards or backwards, a phase at a time. Runs, rollbacks and recoveries all go through here. */
export class Runner {
  readonly #state: Recorded<PackedTransaction>;
  readonly #equipment: Equipment;
  /** Phases up to here were begun by an earlier process, so only the disk knows which of their steps happened. */
  readonly #inherited: number;
  readonly #touched: Map<number, Uint8Array> = new Map();
  /** By phase. They are made into stamps only for a rollback. */
  readonly #inodes: Map<number, Float64Array> = new Map();

  constructor(state: Recorded<PackedTransaction>, equipment: Equipment) {
    this.#state = state;
    this.#equipment = equipment;
    this.#inherited = state.at;
  }

  /** Ends with the commit. */
  async forward(): Promise<void> {
    const { meter, journal } = this.#equipment;
    const { cwd, phases } = this.#state.transaction;
    for (const [index, phase] of phases.entries()) {
      if (index < this.#inherited) {
        meter.count(phase, phase.steps);
        continue;
      }
      await meter.pause();
      if (index > this.#inherited) await this.#begin(index, phase);
      if (phase.do === 'index') setIndex(phase.repository, phase.steps, 'after');
      else await this.#run(phase.do, index, phase, meter.stop);
      await syncPhase(cwd, phase, true, () => meter.pause());
    }
    // A signal that came during the last step is only seen after a whole turn of the event loop.
    await nextTurn();
    await meter.pause();
    journal?.mark(phases.length);
    this.#state.at = phases.length;
  }

  /** Putting the files back matters more than the record of it, so only a step that fails stops this. */
  async backward(): Promise<void> {
    const { journal } = this.#equipment;
    const state = this.#state;
    for (const [index, inodes] of this.#inodes) state.stamps.set(index, stampsOfInodes(inodes));
    // A mark that failed to sync may still be in the file.
    bestEffort(() => journal?.mark(state.at));
    for (let phase = state.transaction.phases[state.at]; phase; phase = state.transaction.phases[state.at]) {
      if (phase.do === 'index') this.#restoreIndex(phase);
      else await this.#run(`un${phase.do}`, state.at, phase, undefined);
      await syncPhase(state.transaction.cwd, phase, false, nextTurn).catch(() => {});
      state.at--;
      bestEffort(() => journal?.mark(state.at));
    }
    state.at = NOT_BEGUN;
  }

  /** A locked index that refused the change needs no restoring, and would refuse that too. */
  #restoreIndex({ repository, steps }: Extract<Phase, { do: 'index' }>): void {
    if (!isIndexAt(repository, steps, 'before')) setIndex(repository, steps, 'before');
  }

  /** Records that the phase begins, and for renames which file each step is about. */
  async #begin(index: number, phase: PackedPhase): Promise<void> {
    this.#touched.set(index, new Uint8Array(new SharedArrayBuffer(countSteps(phase.steps))));
    const identities = phase.do === 'rename' ? await this.#identify(index, phase.steps) : undefined;
    if (identities) (identities[0] === 'stamps' ? this.#state.stamps : this.#inodes).set(index, identities[1]);
    try {
      this.#equipment.journal?.mark(index, identities);
    } catch (error) {
      throw new Setback(`cannot write the journal: ${reasonOf(error)}`, codeOf(error));
    }
    this.#state.at = index;
  }

  /** Looks at the files whose inodes the listings have not told. */
  async #identify(index: number, entries: (RenameStep | RenameRow)[]): Promise<Identities> {
    const { transaction } = this.#state;
    const isFirst = transaction.phases.findIndex((phase) => phase.do === 'rename') === index;
    const count = countSteps(entries);
    const inodes = ((isFirst && transaction.inodes) || NO_STAMPS).subarray(0, count);
    if (inodes.length === count && !inodes.includes(0)) return ['inodes', inodes];

    const stamps = roomForStamps(count);
    const rest: (RenameStep | RenameRow)[] = [];
    const unknown: number[] = [];
    let number = 0;
    for (const entry of entries) {
      const end = number + stepsIn(entry);
      let isKnown = true;
      for (let step = number; step < end && isKnown; step++) isKnown = Boolean(inodes[step]);
      if (!isKnown) rest.push(entry);
      for (; number < end; number++) {
        if (isKnown) setInodeOnly(stamps, number, inodes[number] ?? 0);
        else unknown.push(number);
      }
    }
    const found = unknown.length === count ? stamps : roomForStamps(unknown.length);
    await this.#run('survey', index, { do: 'rename', steps: rest }, this.#equipment.meter.stop, found);
    if (found !== stamps) unknown.forEach((step, at) => void stamps.set(stampAt(found, at), 3 * step));
    return ['stamps', stamps];
  }

  async #run(
    job: Job,
    index: number,
    phase: Exclude<PackedPhase, { do: 'index' }>,
    stop: Int32Array | undefined,
    stamps: Float64Array = this.#state.stamps.get(index) ?? NO_STAMPS,
  ): Promise<void> {
    const { meter, pool } = this.#equipment;
    const { cwd, output } = this.#state.transaction;
    const stepCount = countSteps(phase.steps);
    const context: Context = {
      cwd: pool.prefixFor(cwd),
      output,
      recovering: index <= this.#inherited,
      lanes: 1,
      isLarge: stepCount >= pool.tuning.nativeSteps,
      stop,
      bytes: meter.bytes,
      touched: this.#touched.get(index) ?? new Uint8Array(new SharedArrayBuffer(stepCount)).fill(1),
      stamps,
    };
    const counts = job === phase.do;
    const count = ({ entries }: Span): void => meter.count(phase, counts ? entries : []);
    const failures = await pool.run(job, phase.steps, context, count);
    const failure = failures.find(({ code }) => code !== STOPPED);
    if (failure) throw setbackFor(job, unpackSteps<Entry>(phase.steps)[failure.index], failure);
    if (stop) meter.check();
  }
}
