import type { Kind } from '../fs/disk';
import type { Stamp } from '../fs/stamp';
import type { Action } from '../types';

// These shapes are written to journals as they are, so a change here is a new format version.
// Paths are absolute, or relative to the transaction's `cwd`. `pair` is an index into the run's pairs.

/** The `pair` of a step for a folder that no pair names. */
export const NO_PAIR: number = -1;

export interface FolderStep {
  readonly path: string;
  /** Closed to others until its attributes are set. */
  readonly private?: true;
}

/** Makes an output under a name that nobody else uses. */
export interface WriteStep {
  readonly action: Action;
  readonly from: string;
  readonly to: string;
  readonly kind: Kind;
  readonly stamp: Stamp;
  readonly pair: number;
  /** For a symlink output. */
  readonly text?: string;
}

/** Never replaces. Without a role, it brings a moved file to its target. */
export interface RenameStep {
  readonly from: string;
  readonly to: string;
  readonly kind: Kind;
  readonly pair: number;
  /** `park`: to wait for its target; `aside`: to be let go; `publish`: an output to its target. */
  readonly role?: 'park' | 'aside' | 'publish';
  /** The file must still be this. */
  readonly guard?: Stamp;
}

export interface Attributes {
  readonly mode: number;
  readonly owner?: readonly [uid: number, gid: number];
  readonly times?: readonly [atimeMs: number, mtimeMs: number];
}

export interface AttributeStep extends Attributes {
  readonly path: string;
  /** The mode to go back to. */
  readonly before: number;
}

/** A path in a repository, with its mode and object ID in git's index before and after. */
export interface IndexStep {
  readonly path: string;
  readonly before: string | null;
  readonly after: string | null;
  /** The entry before is that of a replaced file, which undo brings back. */
  readonly replaces?: true;
}

/** No step of a phase moves a path that another uses, so a crash leaves each one either done or not. */
export type Phase =
  | { readonly do: 'mkdir'; readonly steps: FolderStep[] }
  | { readonly do: 'write'; readonly steps: WriteStep[] }
  | { readonly do: 'rename'; readonly steps: RenameStep[] }
  | { readonly do: 'attributes'; readonly steps: AttributeStep[] }
  | { readonly do: 'index'; readonly repository: string; readonly steps: IndexStep[] };

/** A file that was set aside, and is let go once the run has committed. */
export interface Discard {
  readonly path: string;
  readonly kind: Kind;
  readonly stamp: Stamp;
  /** Whether undo needs it. */
  readonly precious: boolean;
}

/** A folder that is removed, if empty, once the run has committed. */
export interface Prune extends Attributes {
  readonly path: string;
}

export interface OutputOptions {
  readonly level?: number | undefined;
  readonly verify?: boolean | undefined;
  readonly fileMode?: number | undefined;
}

export interface Transaction {
  readonly cwd: string;
  readonly output: OutputOptions;
  readonly phases: Phase[];
  readonly discards: Discard[];
  readonly prunes: Prune[];
  /** What listings have told of the files of the first rename phase, by step; 0 for nothing. Not in the plan's records. */
  readonly inodes?: Float64Array | undefined;
}
