import type { Kind } from '../fs/disk';
import type { Captures } from '../pattern/captures';
import type { Action } from '../types';

export interface Match {
  /** How many matches were found before this one. */
  readonly serial: number;
  /** In its folder's listing, or -1. */
  readonly position: number;
  readonly prefix: string;
  readonly name: string;
  readonly path: string;
  /** Undefined for a listed path that is not on the disk. */
  readonly kind: Kind | undefined;
  /** Worked out on each call: kept for every match, they would be most of a large plan's memory. */
  captures(): Captures;
}

/** One wanted pair. Globs, maps, rules, the editor, saved plans and undo all hand these to the planner. */
export interface Request {
  readonly from: string;
  readonly to: string;
  readonly action: Action | 'remove';
  /** Where the search saw the source in its folder's listing, which spares the planner a look-up. */
  readonly position?: number;
  /** Why no target could be built. */
  readonly problem?: string;
  /** Why the pair is left out. */
  readonly skip?: string;
  /** From a saved plan: the source, and what it replaces, as they were then. */
  readonly saved?: { readonly stamp: string | undefined; readonly replaces: readonly string[] };
}
