import { nextTurn } from '../codec/flow';
import { bestEffort, codeOf, reasonOf } from '../fs/faults';
import { setInodeOnly, stampAt } from '../fs/stamp';
import { NOT_BEGUN } from '../journal/format';
import type { Journal } from '../journal/journal';
import type { Recorded } from '../journal/read';
import type { Phase, RenameStep } from '../plan/steps';
import type { Span } from './batches';
import { isIndexAt, setIndex } from './git-index';
import { type Context, type Job, STOPPED } from './jobs';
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

function roomForStamps(count: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(24 * count));
}

/** Takes a transaction forwards or backwards, a phase at a time. Runs, rollbacks and recoveries all go through here. */
export class Runner {
  readonly #state: Recorded;
  readonly #equipment: Equipment;
  /** Phases up to here were begun by an earlier process, so only the disk knows which of their steps happened. */
  readonly #inherited: number;
  readonly #touched: Map<number, Uint8Array> = new Map();

  constructor(state: Recorded, equipment: Equipment) {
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
        meter.count(phase, 0, phase.steps.length);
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
  async #begin(index: number, phase: Phase): Promise<void> {
    this.#touched.set(index, new Uint8Array(new SharedArrayBuffer(phase.steps.length)));
    const stamps = phase.do === 'rename' ? await this.#survey(index, phase.steps) : undefined;
    if (stamps) this.#state.stamps.set(index, stamps);
    try {
      this.#equipment.journal?.mark(index, stamps);
    } catch (error) {
      throw new Setback(`cannot write the journal: ${reasonOf(error)}`, codeOf(error));
    }
    this.#state.at = index;
  }

  async #survey(index: number, steps: RenameStep[]): Promise<Float64Array> {
    const { inodes, phases } = this.#state.transaction;
    const isFirst = phases.findIndex((phase) => phase.do === 'rename') === index;
    const stamps = roomForStamps(steps.length);
    const unknown: number[] = [];
    for (let number = 0; number < steps.length; number++) {
      const inode = isFirst && inodes?.[number];
      if (inode) setInodeOnly(stamps, number, inode);
      else unknown.push(number);
    }
    const isAll = unknown.length === steps.length;
    const found = isAll ? stamps : roomForStamps(unknown.length);
    const rest = isAll ? steps : unknown.flatMap((number) => steps[number] ?? []);
    await this.#run('survey', index, { do: 'rename', steps: rest }, this.#equipment.meter.stop, found);
    if (!isAll) unknown.forEach((number, at) => void stamps.set(stampAt(found, at), 3 * number));
    return stamps;
  }

  async #run(
    job: Job,
    index: number,
    phase: Exclude<Phase, { do: 'index' }>,
    stop: Int32Array | undefined,
    stamps: Float64Array = this.#state.stamps.get(index) ?? NO_STAMPS,
  ): Promise<void> {
    const { meter, pool } = this.#equipment;
    const { cwd, output } = this.#state.transaction;
    const context: Context = {
      cwd: pool.prefixFor(cwd),
      output,
      recovering: index <= this.#inherited,
      lanes: 1,
      atomically: phase.steps.length >= pool.tuning.atomicSteps,
      stop,
      bytes: meter.bytes,
      touched: this.#touched.get(index) ?? new Uint8Array(new SharedArrayBuffer(phase.steps.length)).fill(1),
      stamps,
    };
    const counts = job === phase.do;
    const count = ({ start, end }: Span): void => meter.count(phase, start, counts ? end : start);
    const failures = await pool.run(job, phase.steps, context, count);
    const failure = failures.find(({ code }) => code !== STOPPED);
    if (failure) throw setbackFor(job, phase.steps[failure.index], failure);
    if (stop) meter.check();
  }
}
