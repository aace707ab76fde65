import { lstat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { under } from '../fs/paths';
import { stampOf } from '../fs/stamp';
import type { RenameStep } from '../plan/steps';

/** Sources to look at on another thread while this one still plans. The arrays are shared memory. */
export interface HeadStartMessage {
  readonly cwd: string;
  /** Each ended by a NUL, as one string is much cheaper to send. */
  readonly paths: string;
  readonly stamps: Float64Array;
  /** How many are done, and a flag that asks to stop. */
  readonly state: Int32Array;
}

const DONE = 0;
const STOP = 1;

export function surveyAhead({ cwd, paths, stamps, state }: HeadStartMessage): void {
  for (let index = 0, start = 0; start < paths.length; index++) {
    const path = paths.slice(start, paths.indexOf('\0', start));
    start += path.length + 1;
    const stats = Atomics.load(state, STOP) === 0 ? bestEffort(() => lstat(under(cwd, path))) : undefined;
    // The survey proper goes on from here, and reports what is wrong.
    if (!stats) return;
    stamps.set(stampOf(stats), 3 * index);
    Atomics.store(state, DONE, index + 1);
  }
}

/** The identities that the journal needs for a plain move, gathered by pair before its steps exist. */
export class HeadStart {
  readonly message: HeadStartMessage;
  readonly #paths: readonly string[];

  constructor(cwd: string, paths: readonly string[]) {
    this.#paths = paths;
    const stamps = new Float64Array(new SharedArrayBuffer(24 * paths.length));
    this.message = { cwd, paths: `${paths.join('\0')}\0`, stamps, state: new Int32Array(new SharedArrayBuffer(8)) };
  }

  stop(): void {
    Atomics.store(this.message.state, STOP, 1);
  }

  /** Fills in the stamps of the leading steps, and says how many those are. */
  fill(steps: readonly RenameStep[], into: Float64Array): number {
    this.stop();
    const { stamps, state } = this.message;
    const done = Atomics.load(state, DONE);
    let filled = 0;
    for (const { pair, from } of steps) {
      if (pair >= done || this.#paths[pair] !== from) break;
      for (let part = 0; part < 3; part++) into[3 * filled + part] = stamps[3 * pair + part] ?? 0;
      filled++;
    }
    return filled;
  }
}
