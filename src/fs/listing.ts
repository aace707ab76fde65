import fs from 'node:fs';
import { decodeName, native } from './bytes';
import { type Kind, kindOf, lstat } from './disk';
import { hasCode } from './faults';
import { asPrefix } from './paths';

export type Listing = ReadonlyMap<string, Kind>;

/** Folder listings by real path, so that one read serves both the walker and the planner. */
export class Listings {
  readonly #cache: Map<string, Listing> = new Map();

  of(folder: string): Listing {
    const key = asPrefix(folder);
    let listing = this.#cache.get(key);
    if (!listing) {
      listing = listAsText(key) ?? listAsBytes(key);
      this.#cache.set(key, listing);
    }
    return listing;
  }
}

/** The quick way, which gives up where decoding has lost a byte. */
function listAsText(folder: string): Listing | undefined {
  if (!folder.isWellFormed()) return undefined;
  const listing = new Map<string, Kind>();
  try {
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      if (entry.name.includes('\ufffd')) return undefined;
      listing.set(entry.name, kindOf(entry));
    }
  } catch (error) {
    // Where the file system gives no types, Node looks each decoded name up, and may miss.
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
  return listing;
}

function listAsBytes(folder: string): Listing {
  const listing = new Map<string, Kind>();
  for (const name of fs.readdirSync(native(folder), 'buffer').map(decodeName)) {
    const stats = lstat(folder + name);
    if (stats) listing.set(name, kindOf(stats));
  }
  return listing;
}
