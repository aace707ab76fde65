import type { Action } from '../types';

/** One wanted pair. Globs, maps, rules, the editor, saved plans and undo all hand these to the planner. */
export interface Request {
  readonly from: string;
  readonly to: string;
  readonly action: Action | 'remove';
  /** Why no target could be built. */
  readonly problem?: string;
  /** Why the pair is left out. */
  readonly skip?: string;
  /** From a saved plan: the source, and what it replaces, as they were then. */
  readonly saved?: { readonly stamp: string | undefined; readonly replaces: readonly string[] };
}
