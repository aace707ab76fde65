import { prefixOf, splitExtension } from '../fs/paths';
import { quoted } from '../text/escape';
import type { Draft } from './draft';
import type { Entry, Folder } from './folder';
import type { Operation } from './operation';

const MAX_NAMED_SOURCES = 4;

/** Whether nothing will be left in a folder, given which folders inside it will go. */
export function endsUpEmpty(folder: Folder, goes: (child: Folder) => boolean): boolean {
  const { listing, leaving } = folder;
  if (!listing || [...folder.claims.values()].some(({ state }) => state === 'active')) return false;
  if ([...folder.fresh.values()].some((child) => !endsUpEmpty(child, goes))) return false;
  return listing
    .names()
    .every((name) => leaving.has(name) || (listing.get(name) === 'folder' && goes(folder.child(name))));
}

function isRetiring(folder: Folder): boolean {
  return folder.retired && endsUpEmpty(folder, isRetiring);
}

/** The entry that has a name and that the run does not take away. */
export function stayingEntry(folder: Folder, entry: Entry | undefined): Entry | undefined {
  if (!entry || folder.leaving.has(entry.name)) return undefined;
  return entry.kind === 'folder' && isRetiring(folder.child(entry.name)) ? undefined : entry;
}

/** Who gets which name. */
export class Claims {
  readonly #draft: Draft;
  readonly #rivals: Map<Operation, Operation[]> = new Map();
  /** The next number to try for a name, so that many equal names do not each count up from 2. */
  readonly #counters: Map<string, number> = new Map();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** Claims the target's name, and says whether the operation still wants a free one from `dedupe`. */
  claim(operation: Operation, target: Folder): 'settled' | 'taken' {
    const { dedupe, force, skipExisting, update } = this.#draft.brief.settings;
    const key = target.key(operation.targetName);
    const holder = target.claims.get(key);
    if (holder && isSameWork(holder, operation)) {
      operation.withdraw('implied');
      operation.twin = holder;
      return 'settled';
    }
    const isFolderName = !holder && isNeededAsFolder(target, operation.targetName);
    if (dedupe && operation.state === 'active') {
      const avoidsExisting = !force && !skipExisting && !update;
      const exists = avoidsExisting && stayingEntry(target, target.find(operation.targetName));
      if (holder || isFolderName || exists) return 'taken';
    }
    if (holder) {
      operation.state = 'refused';
      const rivals = this.#rivals.get(holder) ?? [holder];
      rivals.push(operation);
      this.#rivals.set(holder, rivals);
    } else if (isFolderName) {
      this.#draft.refuse('collision', operation, 'another target needs this name as its folder; change one of them');
    } else target.claims.set(key, operation);
    return 'settled';
  }

  /** Gives the operation the first free `name (2).ext`. */
  dedupe(operation: Operation, target: Folder): void {
    const wanted = operation.targetName;
    const [stem, extension] = operation.kind === 'folder' ? [wanted, ''] : splitExtension(wanted);
    const counter = target.path + target.key(wanted);
    let number = this.#counters.get(counter) ?? 2;
    const numbered = (): string => `${stem} (${number})${extension}`;
    const isTaken = (name: string): boolean =>
      target.claims.has(target.key(name)) ||
      isNeededAsFolder(target, name) ||
      stayingEntry(target, target.find(name)) !== undefined;
    while (isTaken(numbered())) number++;
    operation.targetName = numbered();
    operation.to = prefixOf(operation.to) + operation.targetName;
    target.claims.set(target.key(operation.targetName), operation);
    this.#counters.set(counter, number + 1);
  }

  reportCollisions(): void {
    for (const [holder, rivals] of this.#rivals) {
      holder.state = 'refused';
      const sources = rivals.sort((a, b) => a.pair - b.pair).map(({ from }) => from);
      const named = sources.slice(0, MAX_NAMED_SOURCES).map(quoted);
      const last = sources.length > named.length ? `${sources.length - named.length} more` : named.pop();
      const shared = `${named.join(', ')} and ${last} share the target ${quoted(holder.to)}`;
      this.#draft.report('collision', holder, `${shared}; make the template tell them apart, or use --dedupe`, sources);
    }
  }
}

function isSameWork(first: Operation, second: Operation): boolean {
  return first.source === second.source && first.name === second.name && first.action === second.action;
}

function isNeededAsFolder(folder: Folder, name: string): boolean {
  return (
    (folder.fresh.size > 0 && folder.fresh.has(folder.key(name))) ||
    (folder.passages.size > 0 && folder.passages.has(name))
  );
}
