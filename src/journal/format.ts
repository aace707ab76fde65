import { crc32 } from '../codec/crc32';
import type { Discard, OutputOptions, Phase, Prune, Transaction } from '../plan/steps';
import type { Result } from '../types';

export const JOURNAL_VERSION: number = 1;
export const SUM_LENGTH: number = 8;
const ITEMS_PER_RECORD = 4096;

/** The position of a transaction whose first phase has not begun. */
export const NOT_BEGUN: number = -1;

export interface Header {
  readonly format: 'gmap-journal';
  readonly version: number;
  readonly time: string;
  readonly cwd: string;
  /** Differs from `cwd` with `-C` or `--apply`. */
  readonly startedIn: string;
  readonly command: string;
  readonly action: Result['action'];
  readonly count: number;
  readonly keptBytes: number;
}

/** A journal holds its run, and after that may hold the undo of it. */
export type Role = 'run' | 'undo';

export type JournalRecord =
  | { transaction: Role; cwd: string; output: OutputOptions }
  | { phase: Phase }
  | { steps: unknown[] }
  | { discards: Discard[] }
  | { prunes: Prune[] }
  /** Phases before `at` are complete, those after it are untouched, and only the disk knows about this one. */
  | { at: number; stamps?: string };

export function checksum(json: Buffer): string {
  return crc32(json).toString(16).padStart(SUM_LENGTH, '0');
}

export function encodeRecord(record: Header | JournalRecord): Buffer {
  const line = Buffer.from(`${' '.repeat(SUM_LENGTH)} ${JSON.stringify(record)}\n`);
  line.write(checksum(line.subarray(SUM_LENGTH + 1, -1)));
  return line;
}

function* slices<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ITEMS_PER_RECORD)
    yield items.slice(start, start + ITEMS_PER_RECORD);
}

export function* recordsOf(
  { cwd, output, phases, discards, prunes }: Transaction,
  role: Role,
): Generator<JournalRecord> {
  yield { transaction: role, cwd, output };
  for (const phase of phases) {
    yield { phase: { ...phase, steps: [] } };
    for (const steps of slices<unknown>(phase.steps)) yield { steps };
  }
  for (const slice of slices(discards)) yield { discards: slice };
  for (const slice of slices(prunes)) yield { prunes: slice };
  yield { at: NOT_BEGUN };
}

export function encodeStamps(stamps: Float64Array): string {
  return Buffer.from(stamps.buffer, stamps.byteOffset, stamps.byteLength).toString('base64');
}

export function decodeStamps(text: string): Float64Array {
  const bytes = Buffer.from(text, 'base64');
  const stamps = new Float64Array(new SharedArrayBuffer(bytes.length));
  bytes.copy(new Uint8Array(stamps.buffer));
  return stamps;
}
