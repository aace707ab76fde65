import { shortened, TEMPORARY_MARK } from '../fs/paths';
import { stampOf } from '../fs/stamp';
import { isCodec } from '../settings';
import type { Action } from '../types';
import { needsUnlocking } from './access';
import { endsUpEmpty } from './claims';
import { contentOf, contentPath, linkText } from './content';
import type { Convoy } from './convoys';
import type { Draft } from './draft';
import { attributesOf } from './expand';
import type { Folder } from './folder';
import { type FolderMove, orderFolderMoves } from './folder-moves';
import type { Operation } from './operation';
import { Positions } from './positions';
import {
  type AttributeStep,
  type FolderStep,
  NO_PAIR,
  type Phase,
  type Prune,
  type RenameStep,
  type Transaction,
  type WriteStep,
} from './steps';

const PRIVATE = 0o700;
/** A new folder for this many outputs is filled out of sight and renamed once, which spares each of them a rename. */
const WORTH_HIDING = 1000;
/** How much of a file's name its temporary name keeps, so that it can be recognised without a journal. */
const NAME_HINT = /^.{0,40}/su;

/**
 * Orders a checked plan into phases. Whatever finds its target's name in use waits under a temporary name until
 * all names are free, so a chain or a cycle of any length takes two phases and needs no order among its steps.
 */
export function schedule(draft: Draft): Transaction {
  return new Scheduler(draft).run();
}

class Scheduler {
  readonly #draft: Draft;
  readonly #at: Positions;
  readonly #operations: Operation[];
  readonly #phases: Phase[] = [];
  readonly #tag: string = `${TEMPORARY_MARK}${Math.random().toString(36).slice(2, 10).padEnd(8, '0')}-`;
  #serial: number = 0;
  readonly #inodes: Float64Array;
  readonly #created: Folder[] = [];
  /** New folders that are filled out of sight, so that files in them need no temporary name. */
  readonly #unseen: Set<Folder> = new Set();
  readonly #folderMoves: FolderMove[] = [];
  readonly #waiting: [operation: Operation, target: Folder, temporary: string][] = [];
  readonly #aside: [entry: Operation, temporary: string, precious: boolean][] = [];

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#inodes = new Float64Array(draft.brief.requests.length);
    this.#at = new Positions(draft.brief.cwd);
    this.#operations = draft.operations.filter(({ state }) => state === 'active');
  }

  run(): Transaction {
    const { cwd, settings } = this.#draft.brief;
    const folders = this.#draft.tree.folders();
    const retiring = this.#retiringFolders(folders);
    this.#phases.push({
      do: 'attributes',
      steps: retiring.filter(needsUnlocking).map((folder) => this.#unlock(folder)),
    });
    this.#phases.push({ do: 'mkdir', steps: this.#createFolders(folders) });
    this.#dispatchFiles();
    this.#moveFolders(retiring);
    this.#phases.push({ do: 'rename', steps: this.#waiting.map((waiting) => this.#arrival(...waiting)) });
    this.#phases.push({
      do: 'attributes',
      steps: this.#created.toReversed().flatMap((folder) => this.#finish(folder)),
    });
    return {
      cwd,
      output: { level: settings.level, verify: settings.verify, fileMode: settings.fileMode },
      phases: this.#phases.filter(({ steps }) => steps.length > 0),
      discards: this.#aside.map(([{ source, kind, stamp }, temporary, precious]) => {
        return { path: this.#at.prefixOf(source) + temporary, kind, stamp, precious };
      }),
      prunes: retiring.map((folder): Prune => ({ path: this.#at.pathOf(folder), ...attributesOf(folder.stats) })),
      inodes: this.#inodes,
    };
  }

  #temporary(name?: string): string {
    const hint = name === undefined ? '' : `-${NAME_HINT.exec(name)?.[0]}~`;
    return `${this.#tag}${this.#serial++}${hint}`;
  }

  /** Innermost first. */
  #retiringFolders(folders: readonly Folder[]): Folder[] {
    const { tree, brief } = this.#draft;
    const retiring = new Set<Folder>();
    const emptied = (folder: Folder): boolean =>
      folder.exists &&
      !folder.leaver &&
      !tree.cwd.isWithin(folder) &&
      (folder.leaving.size > 0 || [...folder.children.values()].some((child) => retiring.has(child))) &&
      endsUpEmpty(folder, (child) => retiring.has(child));
    for (const folder of folders.toReversed()) {
      if (folder.retired || (brief.settings.pruneEmpty && emptied(folder))) retiring.add(folder);
    }
    return [...retiring];
  }

  #unlock(folder: Folder): AttributeStep {
    const before = folder.stats.mode & 0o7777;
    return { path: this.#at.pathOf(folder), mode: before | PRIVATE, before };
  }

  #createFolders(known: readonly Folder[]): FolderStep[] {
    const steps: FolderStep[] = [];
    const done = new Set<Folder>();
    const outputs = this.#outputsByNewTree();
    const create = (folder: Folder): void => {
      const { parent, name, attributes } = folder;
      if (folder.exists || !parent || done.has(folder)) return;
      done.add(folder);
      create(parent);
      const copy = parent.claims.get(parent.key(name));
      if (this.#unseen.has(parent)) this.#unseen.add(folder);
      else if (copy?.landing === folder || parent.find(name) || (outputs.get(folder) ?? 0) >= WORTH_HIDING) {
        this.#unseen.add(folder);
        this.#at.move(folder, parent, this.#temporary());
        this.#folderMoves.push({ folder, pair: copy?.pair ?? NO_PAIR, target: [parent, name], blocked: true });
      }
      this.#created.push(folder);
      const isPrivate = attributes !== undefined || this.#draft.brief.settings.dirMode !== undefined;
      steps.push({ path: this.#at.pathOf(folder), ...(isPrivate && { private: true }) });
    };
    for (const { target, landing } of this.#operations)
      if (target) create(landing && !landing.exists ? landing : target);
    for (const folder of known) if (folder.attributes) create(folder);
    return steps;
  }

  /** How many outputs go into each outermost new folder, or below it. */
  #outputsByNewTree(): Map<Folder, number> {
    const counts = new Map<Folder, number>();
    for (const operation of this.#draft.brief.sharesFolders ? [] : this.#operations) {
      let top = operation.target;
      if (!top || top.exists || operation.action === 'move') continue;
      while (top.parent && !top.parent.exists) top = top.parent;
      counts.set(top, (counts.get(top) ?? 0) + 1 + (this.#draft.convoys?.get(operation)?.followers.length ?? 0));
    }
    return counts;
  }

  /** Writes the outputs, then takes every file that leaves to its target or to a temporary name. */
  #dispatchFiles(): void {
    const writes: WriteStep[] = [];
    const renames: RenameStep[] = [];
    for (const operation of this.#operations) {
      const { action, target, kind, pair, blocked, landing } = operation;
      if (operation.replaces) renames.push(this.#setAside(operation.replaces, true));
      if (landing) continue;
      if (!operation.renames && operation.leaves) renames.push(this.#setAside(operation, isCodec(action)));
      if (!target || action === 'remove') continue;

      const isDirect = !blocked && (operation.renames || this.#unseen.has(target));
      const name = isDirect ? operation.targetName : this.#temporary(operation.renames ? operation.name : undefined);
      const to = this.#spell(target, name, operation.to);
      const from = this.#spell(operation.source, operation.name, operation.from);
      if (operation.renames && kind === 'file')
        this.#inodes[renames.length] = operation.source.listing?.inodeOf(operation.name) ?? 0;
      if (!operation.renames) writes.push(this.#write(operation, action, target, from, to));
      else renames.push(isDirect ? { from, to, kind, pair } : { from, to, kind, pair, role: 'park' });
      if (blocked) this.#waiting.push([operation, target, name]);
      else if (!isDirect) renames.push(this.#arrival(operation, target, name));
      const convoy = this.#draft.convoys?.get(operation);
      if (convoy) this.#dispatchFollowers(convoy, action, target, writes, renames);
    }
    this.#phases.push({ do: 'write', steps: writes }, { do: 'rename', steps: renames });
  }

  #dispatchFollowers(convoy: Convoy, action: Action, target: Folder, writes: WriteStep[], renames: RenameStep[]): void {
    const { leader, followers, fromName, toName, pairStep, positions, stamps } = convoy;
    const fromPrefix = this.#at.prefixOf(leader.source);
    const toPrefix = this.#at.prefixOf(target);
    const keepsFrom = fromPrefix === leader.from.slice(0, fromName);
    const keepsTo = toPrefix === leader.to.slice(0, toName);
    const isUnseen = this.#unseen.has(target);
    const inodes = leader.source.listing?.inodes ?? [];
    const kind = 'file';
    followers.forEach((request, index) => {
      const pair = leader.pair + pairStep * (index + 1);
      const from = keepsFrom ? request.from : fromPrefix + request.from.slice(fromName);
      const to = keepsTo ? request.to : toPrefix + request.to.slice(toName);
      const stamp = stamps[index];
      if (!stamp && inodes.length > 0) this.#inodes[renames.length] = inodes[positions[index] ?? -1] ?? 0;
      if (!stamp) renames.push({ from, to, kind, pair });
      else if (isUnseen) writes.push({ action, from, to, kind, stamp, pair });
      else {
        const temporary = toPrefix + this.#temporary();
        writes.push({ action, from, to: temporary, kind, stamp, pair });
        renames.push({ from: temporary, to, kind, pair, role: 'publish' });
      }
    });
  }

  /** Shares the pair's own string where that is the same path, which spares a million plans much memory. */
  #spell(folder: Folder, name: string, asRequested: string): string {
    const prefix = this.#at.prefixOf(folder);
    const isSame =
      asRequested.length === prefix.length + name.length &&
      asRequested.startsWith(prefix) &&
      asRequested.endsWith(name);
    return isSame ? asRequested : prefix + name;
  }

  #write(operation: Operation, action: WriteStep['action'], target: Folder, from: string, to: string): WriteStep {
    const { kind, pair } = operation;
    const content = kind === 'symlink' && isCodec(action) ? contentOf(operation) : undefined;
    if (content) {
      const through = shortened(this.#draft.brief.cwd, contentPath(operation));
      return { action, from: through, to, kind: 'file', stamp: stampOf(content, false), pair };
    }
    const step = { action, from, to, kind, stamp: operation.stamp, pair };
    const text = linkText(operation, target);
    return text === undefined ? step : { ...step, text };
  }

  #arrival(operation: Operation, target: Folder, temporary: string): RenameStep {
    const { action, pair } = operation;
    const from = this.#at.prefixOf(target) + temporary;
    const to = this.#spell(target, operation.targetName, operation.to);
    const kind = action === 'symlink' ? 'symlink' : isCodec(action) ? 'file' : operation.kind;
    return operation.renames ? { from, to, kind, pair } : { from, to, kind, pair, role: 'publish' };
  }

  #setAside(entry: Operation, precious: boolean): RenameStep {
    const { kind, name, pair, stamp } = entry;
    const prefix = this.#at.prefixOf(entry.source);
    const temporary = this.#temporary(name);
    this.#aside.push([entry, temporary, precious]);
    return { from: prefix + name, to: prefix + temporary, kind, pair, role: 'aside', guard: stamp };
  }

  #moveFolders(retiring: readonly Folder[]): void {
    const moves = this.#folderMoves;
    for (const { landing, target, targetName, pair, blocked } of this.#operations) {
      if (landing?.exists && target) moves.push({ folder: landing, pair, target: [target, targetName], blocked });
    }
    for (const folder of retiring) {
      const key = folder.parent?.key(folder.name) ?? '';
      const isWanted = folder.parent?.claims.get(key)?.state === 'active' || folder.parent?.fresh.has(key);
      if (isWanted) moves.push({ folder, pair: NO_PAIR, blocked: true });
    }
    this.#phases.push(...orderFolderMoves(moves, this.#at, (name) => this.#temporary(name)));
  }

  #finish(folder: Folder): AttributeStep[] {
    const { dirMode } = this.#draft.brief.settings;
    const attributes = folder.attributes ?? (dirMode === undefined ? undefined : { mode: dirMode });
    return attributes ? [{ path: this.#at.pathOf(folder), ...attributes, before: PRIVATE }] : [];
  }
}
