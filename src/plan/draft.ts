import type { Listings } from '../fs/listing';
import type { Request } from '../select/request';
import type { Settings } from '../settings';
import { quoted } from '../text/escape';
import type { Conflict, ConflictKind } from '../types';
import type { Operation } from './operation';
import type { Prune } from './steps';
import { Tree } from './tree';

/** Everything that a plan is made from. */
export interface Brief {
  readonly cwd: string;
  readonly listings: Listings;
  readonly requests: readonly Request[];
  readonly settings: Settings;
  /** Moves to do by copying although the mounts allow a rename, because the kernel refused one. */
  readonly copies?: 'folders' | 'all';
  /** For an undo, whose targets are paths in the finished tree and in no other sense. */
  readonly reversal?: {
    readonly removeFolders: readonly string[];
    readonly restoreFolders: readonly Prune[];
    /** Index entries of replaced files, by absolute path. */
    readonly restoreEntries: ReadonlyMap<string, string>;
  };
}

interface Subject {
  readonly pair: number;
  readonly from: string;
  readonly to: string;
}

/** A plan in the making, which each stage of the planner adds to. */
export class Draft {
  readonly brief: Brief;
  readonly tree: Tree;
  readonly operations: Operation[] = [];
  /** The operation that each request began with, where its source was found. */
  readonly byPair: (Operation | undefined)[] = [];
  readonly #conflicts: [pair: number, conflict: Conflict][] = [];

  constructor(brief: Brief) {
    this.brief = brief;
    this.tree = new Tree(brief.cwd, brief.listings);
  }

  /** In the order of the pairs. */
  get conflicts(): Conflict[] {
    return this.#conflicts.sort((a, b) => a[0] - b[0]).map(([, conflict]) => conflict);
  }

  report(kind: ConflictKind, { pair, from, to }: Subject, message: string, sources: string[] = [from]): void {
    this.#conflicts.push([pair, { kind, from: sources, to, message }]);
  }

  /** The source still counts as leaving, so that one problem does not show as many. */
  refuse(kind: ConflictKind, operation: Operation, cause: string): void {
    operation.state = 'refused';
    const arrow = operation.action === 'remove' ? '' : ` -> ${quoted(operation.to)}`;
    this.report(kind, operation, `${quoted(operation.from)}${arrow}: ${cause}`);
  }
}
