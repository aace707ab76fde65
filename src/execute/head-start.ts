import { isOwnReadable, lstat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { under } from '../fs/paths';
import { type Stamp, stampAt, stampOf } from '../fs/stamp';
import type { Sightings } from '../plan/draft';
import type { Match } from '../select/request';

/** Sources to look at on another thread while this one still searches and plans. The arrays are shared memory. */
export interface HeadStartMessage {
  readonly cwd: string;
  /** A prefix and a name for each, joined by NULs, as one string is much cheaper to send. */
  readonly paths: string;
  readonly stamps: Float64Array;
  /** For each source, whether it has been found to be a readable file. Its stamp is written first. */
  readonly found: Uint8Array;
  readonly stop: Int32Array;
}

const CHUNK = 1024;

export function surveyAhead({ cwd, paths, stamps, found, stop }: HeadStartMessage): void {
  const pieces = paths.split('\0');
  for (let index = 0; index < found.length && Atomics.load(stop, 0) === 0; index++) {
    const stats = bestEffort(() => lstat(under(cwd, `${pieces[2 * index]}${pieces[2 * index + 1]}`)));
    // Whoever needs this one will look again, and report what is wrong.
    if (!stats?.isFile() || !isOwnReadable(stats)) continue;
    stamps.set(stampOf(stats), 3 * index);
    Atomics.store(found, index, 1);
  }
}

/** The stamps of one pattern's matches, which the plan of a copy or a compression would have to wait for. */
export class HeadStart implements Sightings {
  readonly #cwd: string;
  readonly #send: (message: HeadStartMessage) => void;
  readonly #stop: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  readonly #chunks: Pick<HeadStartMessage, 'stamps' | 'found'>[] = [];
  /** By pair. */
  #paths: readonly string[] = [];
  #serials: Uint32Array = new Uint32Array(0);

  constructor(cwd: string, send: (message: HeadStartMessage) => void) {
    this.#cwd = cwd;
    this.#send = send;
  }

  /** Takes the matches so far, in the order of their finding. The last few are not worth a message. */
  follow(matches: readonly Match[]): void {
    for (let start = this.#chunks.length * CHUNK; start + CHUNK <= matches.length; start += CHUNK) {
      const pieces: string[] = [];
      for (const { prefix, name } of matches.slice(start, start + CHUNK)) pieces.push(prefix, name);
      const memory = new SharedArrayBuffer(25 * CHUNK);
      const chunk = { stamps: new Float64Array(memory, 0, 3 * CHUNK), found: new Uint8Array(memory, 24 * CHUNK) };
      this.#chunks.push(chunk);
      this.#send({ ...chunk, cwd: this.#cwd, paths: pieces.join('\0'), stop: this.#stop });
    }
  }

  /** Takes the matches in the order of their pairs. */
  assign(matches: readonly Match[]): void {
    this.#paths = matches.map(({ path }) => path);
    this.#serials = new Uint32Array(matches.length);
    matches.forEach(({ serial }, pair) => {
      this.#serials[pair] = serial;
    });
  }

  stop(): void {
    Atomics.store(this.#stop, 0, 1);
  }

  readableFile(pair: number, from: string): Stamp | undefined {
    const serial = this.#serials[pair] ?? 0;
    const chunk = this.#paths[pair] === from ? this.#chunks[Math.floor(serial / CHUNK)] : undefined;
    return chunk && Atomics.load(chunk.found, serial % CHUNK) ? stampAt(chunk.stamps, serial % CHUNK) : undefined;
  }
}
