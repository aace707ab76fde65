import { isOwnReadable } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { glance, isRegular } from '../fs/glance';
import type { ListedFiles, Listing } from '../fs/listing';
import { loadNativeModule } from '../fs/native-module';
import { under } from '../fs/paths';
import { type Stamp, stampAt, stampOf } from '../fs/stamp';
import type { Sightings } from '../plan/draft';

/** A slot for each entry of some listings, in shared memory. */
interface Slots {
  readonly stamps: Float64Array;
  /** Whether the entry has been found to be a readable file. Its stamp is written first. */
  readonly found: Uint8Array;
}

/** Sources to look at on another thread while this one still searches and plans. */
export interface HeadStartMessage extends Slots {
  readonly cwd: string;
  /** Joined by NULs, as one string is much cheaper to send. */
  readonly paths: string;
  readonly slots: Uint32Array;
  readonly stop: Int32Array;
}

const WORTH_A_MESSAGE = 512;

export function surveyAhead({ cwd, paths, slots, stamps, found, stop }: HeadStartMessage): void {
  loadNativeModule();
  const sources = paths.split('\0');
  for (let index = 0; index < slots.length && Atomics.load(stop, 0) === 0; index++) {
    const slot = slots[index] ?? 0;
    const stats = bestEffort(() => glance(under(cwd, sources[index] ?? '')));
    // Whoever needs this one will look again, and report what is wrong.
    if (!stats || !isRegular(stats) || !isOwnReadable(stats)) continue;
    stamps.set(stampOf(stats), 3 * slot);
    Atomics.store(found, slot, 1);
  }
}

/** The stamps of the files that a search finds, which the plan of a copy or a compression would have to wait for. */
export class HeadStart implements Sightings {
  readonly #stop: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  readonly #places: Map<Listing, Slots & { readonly first: number }> = new Map();
  #unsent: ListedFiles[] = [];
  #unsentCount: number = 0;

  add(files: ListedFiles): void {
    if (files.positions.length === 0 || this.#places.has(files.listing)) return;
    this.#unsent.push(files);
    this.#unsentCount += files.positions.length;
  }

  stop(): void {
    Atomics.store(this.#stop, 0, 1);
    this.#places.clear();
  }

  readableFile(listing: Listing, position: number): Stamp | undefined {
    const place = this.#places.get(listing);
    const slot = (place?.first ?? 0) + position;
    return place && Atomics.load(place.found, slot) ? stampAt(place.stamps, slot) : undefined;
  }

  /** The files that have been added since the last one, unless they are too few. */
  nextMessage(cwd: () => string): HeadStartMessage | undefined {
    if (this.#unsentCount < WORTH_A_MESSAGE) return undefined;
    const room = this.#unsent.reduce((count, { listing }) => count + listing.length, 0);
    const memory = new SharedArrayBuffer(25 * room);
    const [stamps, found] = [new Float64Array(memory, 0, 3 * room), new Uint8Array(memory, 24 * room)];
    const slots = new Uint32Array(this.#unsentCount);
    let [first, count] = [0, 0];
    const paths = this.#unsent.map(({ prefix, listing, positions }) => {
      this.#places.set(listing, { stamps, found, first });
      for (const position of positions) slots[count++] = first + position;
      first += listing.length;
      return prefix + positions.map((position) => listing.nameAt(position)).join(`\0${prefix}`);
    });
    [this.#unsent, this.#unsentCount] = [[], 0];
    return { cwd: cwd(), paths: paths.join('\0'), slots, stamps, found, stop: this.#stop };
  }
}
