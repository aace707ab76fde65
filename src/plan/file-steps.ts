import { shortened } from '../fs/paths';
import { stampOf } from '../fs/stamp';
import { isCodec } from '../settings';
import type { Action } from '../types';
import { contentOf, contentPath, linkText } from './content';
import type { Convoy } from './convoys';
import type { Draft } from './draft';
import type { Folder } from './folder';
import type { Operation } from './operation';
import type { Positions } from './positions';
import type { Discard, Phase, RenameStep, WriteStep } from './steps';

/** The steps of a plan's files, as opposed to its folders. Paths are spelled as the folders stand at each call. */
export class FileSteps {
  /** By step of the renames from `dispatch`. There is room for as many as a plain move has. */
  readonly inodes: Float64Array;
  readonly #draft: Draft;
  readonly #at: Positions;
  readonly #unseen: ReadonlySet<Folder>;
  readonly #temporary: (name?: string) => string;
  readonly #waiting: [operation: Operation, target: Folder, temporary: string][] = [];
  readonly #aside: [entry: Operation, temporary: string, precious: boolean][] = [];

  constructor(draft: Draft, at: Positions, unseen: ReadonlySet<Folder>, temporary: (name?: string) => string) {
    this.inodes = new Float64Array(draft.brief.requests.length);
    this.#draft = draft;
    this.#at = at;
    this.#unseen = unseen;
    this.#temporary = temporary;
  }

  /** Writes the outputs, then takes every file that leaves to its target or to a temporary name. */
  dispatch(operations: readonly Operation[]): Phase[] {
    const writes: WriteStep[] = [];
    const renames: RenameStep[] = [];
    for (const operation of operations) {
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
        this.inodes[renames.length] = operation.source.listing?.inodeOf(operation.name) ?? 0;
      if (!operation.renames) writes.push(this.#write(operation, action, target, from, to));
      else renames.push(isDirect ? { from, to, kind, pair } : { from, to, kind, pair, role: 'park' });
      if (blocked) this.#waiting.push([operation, target, name]);
      else if (!isDirect) renames.push(this.#arrival(operation, target, name));
      const convoy = this.#draft.convoys?.get(operation);
      if (convoy) this.#dispatchFollowers(convoy, action, target, writes, renames);
    }
    return [
      { do: 'write', steps: writes },
      { do: 'rename', steps: renames },
    ];
  }

  /** Brings the files that have waited to their targets. The folders must be in their places by then. */
  arrivals(): Phase {
    return { do: 'rename', steps: this.#waiting.map((waiting) => this.#arrival(...waiting)) };
  }

  discards(): Discard[] {
    return this.#aside.map(([{ source, kind, stamp }, temporary, precious]) => {
      return { path: this.#at.prefixOf(source) + temporary, kind, stamp, precious };
    });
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
      if (!stamp && inodes.length > 0) this.inodes[renames.length] = inodes[positions[index] ?? -1] ?? 0;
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
}
