import { bestEffort } from '../fs/faults';
import { git, indexEntries } from '../fs/git';
import type { IndexStep } from '../plan/steps';

/** Sets each path's entry in git's index. git replaces the index whole, so this can be repeated. */
export function setIndex(repository: string, steps: readonly IndexStep[], side: 'before' | 'after'): void {
  const lineOf = (step: IndexStep): string => {
    // Mode 0 removes an entry. The object ID beside it is not used, but must have the right length.
    const entry = step[side] ?? `0 ${(step.before ?? step.after)?.split(' ')[1]}`;
    return `${entry}\t${step.path}\0`;
  };
  const removalsFirst = steps.toSorted((a, b) => Number(a[side] !== null) - Number(b[side] !== null));
  git(repository, ['update-index', '-z', '--index-info'], removalsFirst.map(lineOf).join(''));
  // New entries have no cached times, and until they do, git's plumbing calls their files modified.
  bestEffort(() => git(repository, ['update-index', '-q', '--unmerged', '--refresh']));
}

export function isIndexAt(repository: string, steps: readonly IndexStep[], side: 'before' | 'after'): boolean {
  const entries = new Map(indexEntries(repository).map(({ path, entry }) => [path, entry]));
  return steps.every((step) => (entries.get(step.path) ?? null) === step[side]);
}
