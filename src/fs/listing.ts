import fs from 'node:fs';
import { KIB } from '../limits';
import { decodeName, native } from './bytes';
import { type Kind, kindOf, lstat } from './disk';
import { bestEffort, hasCode } from './faults';
import { readFolder } from './folder-records';
import { asPrefix } from './paths';
import { volumeOf } from './volume';

/** The size of a folder that holds, or has held, a few hundred entries. */
const LARGE_FOLDER_BYTES = 8 * KIB;

/** A few searches of the names are quicker than indexing them. */
const SEARCHES_BEFORE_INDEX = 8;

/** A folder's entries, in any order. Each has the same position in the three lists. */
export class Listing {
  readonly names: string[] = [];
  readonly kinds: Kind[] = [];
  /** Empty where the listing does not tell them. */
  readonly inodes: number[] = [];
  #index: Map<string, number> | undefined;
  #searches: number = 0;

  add(name: string, kind: Kind): void {
    this.names.push(name);
    this.kinds.push(kind);
  }

  /** -1 for a name that is not there. */
  positionOf(name: string): number {
    if (!this.#index) {
      if (this.#searches++ < SEARCHES_BEFORE_INDEX) return this.names.indexOf(name);
      this.#index = new Map();
      for (const [position, each] of this.names.entries()) this.#index.set(each, position);
    }
    return this.#index.get(name) ?? -1;
  }

  get(name: string): Kind | undefined {
    const position = this.positionOf(name);
    return position < 0 ? undefined : this.kinds[position];
  }

  has(name: string): boolean {
    return this.positionOf(name) >= 0;
  }

  /** 0 where it is not known. */
  inodeOf(name: string): number {
    return this.inodes.length > 0 ? (this.inodes[this.positionOf(name)] ?? 0) : 0;
  }
}

/** Folder listings by real path, so that one read serves the walker, the planner and, for a move, the journal. */
export class Listings {
  readonly #cache: Map<string, Listing> = new Map();
  readonly #wantsInodes: boolean;

  constructor(wantsInodes: boolean = false) {
    this.#wantsInodes = wantsInodes;
  }

  of(folder: string): Listing {
    const key = asPrefix(folder);
    let listing = this.#cache.get(key);
    if (!listing) {
      const withInodes = this.#wantsInodes ? bestEffort(() => listWithInodes(key)) : undefined;
      listing = withInodes ?? listAsText(key) ?? listAsBytes(key);
      this.#cache.set(key, listing);
    }
    return listing;
  }
}

function listWithInodes(folder: string): Listing | undefined {
  if ((lstat(folder)?.size ?? 0) < LARGE_FOLDER_BYTES || !volumeOf(folder).listsInodes) return undefined;
  const listing = new Listing();
  const isWhole = readFolder(folder, (name, kind, inode) => {
    listing.add(name, kind);
    listing.inodes.push(inode);
  });
  return isWhole ? listing : undefined;
}

/** Node's quick way, which gives up where decoding has lost a byte. */
function listAsText(folder: string): Listing | undefined {
  if (!folder.isWellFormed()) return undefined;
  const listing = new Listing();
  try {
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      if (entry.name.includes('\ufffd')) return undefined;
      listing.add(entry.name, kindOf(entry));
    }
  } catch (error) {
    // Where the file system gives no types, Node looks each decoded name up, and may miss.
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
  return listing;
}

function listAsBytes(folder: string): Listing {
  const listing = new Listing();
  for (const name of fs.readdirSync(native(folder), 'buffer').map(decodeName)) {
    const stats = lstat(folder + name);
    if (stats) listing.add(name, kindOf(stats));
  }
  return listing;
}
