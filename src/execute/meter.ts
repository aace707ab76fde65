import { nextTurn } from '../codec/flow';
import { fault } from '../fs/faults';
import { bytesIn, countSteps, type PackedPhase, type PackedTransaction } from '../plan/packed';
import type { ExecuteOptions } from '../types';
import { STOPPED } from './jobs';
import { writesContent } from './sync-phase';

const REPORT_MS = 100;

/** What a run needs of an AbortSignal. */
export interface StopSignal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

export interface Watching extends Pick<ExecuteOptions, 'onProgress'> {
  readonly signal?: StopSignal | undefined;
}

/** Files that have been written or have reached their target. */
function filesIn(phase: PackedPhase, entries: readonly object[]): number {
  if (phase.do !== 'rename') return phase.do === 'write' ? countSteps(entries) : 0;
  return countSteps(entries.filter((entry) => !('role' in entry)));
}

/** The caller's side of a running transaction: progress goes out, and the wish to stop comes in. */
export class Meter {
  readonly stop: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  readonly bytes: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(8));
  readonly #options: Watching;
  readonly #timer: NodeJS.Timeout | undefined;
  #done: number = 0;
  #total: number = 0;
  #totalBytes: number = 0;
  #listenerError: { error: unknown } | undefined;

  constructor({ phases }: PackedTransaction, options: Watching) {
    this.#options = options;
    for (const phase of phases) {
      this.#total += filesIn(phase, phase.steps);
      if (phase.do === 'write')
        for (const entry of phase.steps.filter(writesContent)) this.#totalBytes += bytesIn(entry);
    }
    options.signal?.addEventListener('abort', this.#halt);
    // One large file finishes no step for a long time.
    this.#timer = options.onProgress && setInterval(() => this.#report(), REPORT_MS).unref();
  }

  count(phase: PackedPhase, entries: readonly object[]): void {
    this.#done += filesIn(phase, entries);
    this.#report();
  }

  /** Throws if the run is to stop. */
  check(): void {
    if (this.#listenerError) throw this.#listenerError.error;
    if (this.#options.signal?.aborted) throw fault(STOPPED, 'the run was interrupted');
  }

  async pause(): Promise<void> {
    await nextTurn();
    this.check();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#options.signal?.removeEventListener('abort', this.#halt);
  }

  readonly #halt = (): void => void Atomics.store(this.stop, 0, 1);

  #report(): void {
    if (this.stop[0]) return;
    try {
      const bytes = Number(Atomics.load(this.bytes, 0));
      this.#options.onProgress?.({ done: this.#done, total: this.#total, bytes, totalBytes: this.#totalBytes });
    } catch (error) {
      this.#listenerError = { error };
      this.#halt();
    }
  }
}
