import type { Kind } from '../fs/disk';
import type { Listing } from '../fs/listing';
import type { Captures } from '../pattern/captures';

/** What the matches of a row have in common. */
export interface Origin {
  readonly prefix: string;
  /** Undefined for a listed path that is not on the disk. */
  readonly kind: Kind | undefined;
  /** The folder's listing, or the name of a row's only match. */
  readonly names: Listing | string;
  /** Captures are worked out on each call: kept for every match, they would be most of a large plan's memory. */
  capture(path: string): Captures;
}

const ONLY_NAME = [0];

/** Matches of one kind in one folder, of which there is at least one. */
export class Row {
  readonly origin: Origin;
  readonly length: number;
  readonly #positions: readonly number[];
  readonly #start: number;

  constructor(
    origin: Origin,
    positions: readonly number[] = ONLY_NAME,
    start: number = 0,
    end: number = positions.length,
  ) {
    this.origin = origin;
    this.length = end - start;
    this.#positions = positions;
    this.#start = start;
  }

  /** In the listing. */
  positionAt(index: number): number {
    return this.#positions[this.#start + index] ?? -1;
  }

  positions(): number[] {
    return this.#positions.slice(this.#start, this.#start + this.length);
  }

  nameAt(index: number): string {
    const { names } = this.origin;
    return typeof names === 'string' ? names : names.nameAt(this.positionAt(index));
  }

  pathAt(index: number): string {
    return this.origin.prefix + this.nameAt(index);
  }

  names(): string[] {
    return this.positions().map((_, index) => this.nameAt(index));
  }

  /** Copies nothing. */
  slice(start: number, end: number = this.length): Row {
    return new Row(this.origin, this.#positions, this.#start + start, this.#start + end);
  }

  /** A row for each match. */
  split(): Row[] {
    return this.length === 1 ? [this] : Array.from({ length: this.length }, (_, index) => this.slice(index, index + 1));
  }
}

export function countMatches(rows: readonly Row[]): number {
  return rows.reduce((count, { length }) => count + length, 0);
}
