import { depthOf } from '../fs/paths';
import { Claims, stayingEntry } from './claims';
import { type Brief, Draft } from './draft';
import { expand } from './expand';
import type { Folder } from './folder';
import type { Operation } from './operation';
import { Resolver } from './resolve';
import { locateSources } from './sources';

/** Deeper than any real nesting of moved folders, and shallow enough for the stack. */
const MAX_PLACING = 200;

export const EXISTS_NOTE: string = 'the target exists';

/** Gives every operation its folder and name, and finds the collisions. `skips` holds pairs to leave out. */
export function arrange(
  brief: Brief,
  skips: ReadonlyMap<number, string | undefined> = new Map(),
  inConvoys: boolean = false,
): Draft {
  const draft = new Draft(brief, inConvoys);
  locateSources(draft, skips);
  new Arranger(draft).run();
  return draft;
}

class Arranger {
  readonly #draft: Draft;
  readonly #claims: Claims;
  readonly #resolver: Resolver;
  readonly #unplaced: Set<Operation>;
  #placing: number = 0;

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#claims = new Claims(draft);
    this.#resolver = new Resolver(draft, (operation) => this.#placeFolder(operation));
    const folders = draft.operations.filter((each) => isFolderWork(each) && each.state === 'active');
    this.#unplaced = new Set(folders.sort((a, b) => depthOf(a.to) - depthOf(b.to)));
  }

  run(): void {
    for (const operation of this.#unplaced) this.#placeFolder(operation);
    this.#resolver.startCaching();
    const files = this.#draft.operations.filter((each) => !isFolderWork(each) && each.action !== 'remove');
    for (const operation of files)
      if (operation.state === 'active' && !operation.target) this.#resolver.resolve(operation);
    this.#restoreFolders();
    skipOwnOutputs(files);

    // A file that keeps its name has first call on it.
    for (const operation of files)
      if (this.#settleMove(operation) && operation.target) this.#claims.claim(operation, operation.target);
    const taken = files.filter(
      (each) => each.state === 'active' && each.target && this.#claims.claim(each, each.target) === 'taken',
    );
    for (const operation of taken) if (operation.target) this.#claims.dedupe(operation, operation.target);
    this.#claims.reportCollisions();
  }

  /** Decides whether a move has to copy, and says whether it leads nowhere. */
  #settleMove(operation: Operation): boolean {
    const { action, kind, name, source, state, target, targetName } = operation;
    if (action !== 'move' || state !== 'active' || !target) return false;
    if (target === source && targetName === name) {
      operation.withdraw(operation.from !== operation.to && travels(source) ? 'implied' : 'unchanged');
      return true;
    }
    const { copies } = this.#draft.brief;
    const mustCopy = kind === 'folder' ? copies !== undefined : copies === 'all' && source !== target;
    operation.crosses = mustCopy || !this.#draft.tree.shareMount(source, target);
    return false;
  }

  #placeFolder(operation: Operation): void {
    if (this.#placing >= MAX_PLACING || !this.#unplaced.delete(operation)) return;
    this.#placing++;
    this.#resolver.resolve(operation);
    this.#placing--;
    const { target } = operation;
    if (!target) return;
    const folder = operation.source.child(operation.name);
    if (endsUpWithin(target, folder) || (operation.action !== 'move' && target.isWithin(folder))) {
      this.#draft.refuse('into-itself', operation, 'a folder cannot go into itself; choose a target outside it');
      return;
    }
    const staysPut = this.#settleMove(operation);
    if (
      !staysPut &&
      this.#draft.brief.settings.skipExisting &&
      stayingEntry(target, target.find(operation.targetName))
    ) {
      operation.withdraw('skipped', EXISTS_NOTE);
      return;
    }
    if (this.#claims.claim(operation, target) === 'taken') this.#claims.dedupe(operation, target);
    if (operation.state !== 'active') return;
    if (operation.renames) operation.landing = folder;
    else expand(this.#draft, operation, target);
  }

  #restoreFolders(): void {
    for (const { path, ...attributes } of this.#draft.brief.reversal?.restoreFolders ?? []) {
      const folder = this.#resolver.folderAt(`${path}/`);
      if (folder && !folder.exists) folder.attributes = attributes;
    }
  }
}

/** A symlink to a folder is one entry, and needs no more care than a file. */
function isFolderWork({ kind, action }: Operation): boolean {
  return kind === 'folder' && action !== 'symlink';
}

function travels(folder: Folder | undefined): boolean {
  return folder !== undefined && (folder.leaver !== undefined || travels(folder.parent));
}

function endsUpWithin(inner: Folder | undefined, outer: Folder): boolean {
  if (!inner || inner === outer) return inner === outer;
  return endsUpWithin(inner.leaver?.landing === inner ? inner.leaver.target : inner.parent, outer);
}

/** Lets a CI step run twice: what one pair writes is not itself compressed. */
function skipOwnOutputs(operations: readonly Operation[]): void {
  const packers = operations.filter(({ action }) => action === 'gzip' || action === 'brotli');
  if (packers.length === 0) return;
  const writers = new Map<string, Operation>();
  for (const operation of operations) {
    const { target, targetName, state } = operation;
    if (target && state === 'active') writers.set(target.path + target.key(targetName), operation);
  }
  for (const packer of packers) {
    const writer = writers.get(packer.source.path + packer.source.key(packer.name));
    const isOutput = writer && writer.path !== packer.path && writer.action !== 'move';
    if (isOutput && packer.state === 'active') packer.withdraw('skipped', "it is another pair's target");
  }
}
