import { realPath } from '../fs/disk';
import { reasonOf } from '../fs/faults';
import { git, type IndexEntry, indexEntries } from '../fs/git';
import { asPrefix, prefixOf, under } from '../fs/paths';
import { usageError } from '../settings';
import { quoted } from '../text/escape';
import type { Draft } from './draft';
import { type Change, effectsOf } from './effects';
import type { IndexStep, Phase, Transaction } from './steps';

const SUBMODULE_MODE = '160000';

/** The change to git's index that goes with a transaction's moves. */
export function planIndex(draft: Draft, transaction: Transaction): Phase {
  const { cwd, reversal } = draft.brief;
  const { repository, entries } = readIndex(cwd);
  const { moves, discarded } = effectsOf(transaction);
  const bySource = new Map(moves.map((move) => [under(cwd, move.from), move]));
  const byTarget = new Set(moves.map((move) => under(cwd, move.to)));
  const replaced = new Set(discarded.map((path) => under(cwd, path)).filter((path) => byTarget.has(path)));

  const before = new Map<string, string>();
  const leaving = new Set<string>();
  const arriving = new Map<string, string>();
  for (const { path, entry, isMerged } of entries) {
    before.set(path, entry);
    const [move, below] = moveOf(repository + path, bySource);
    if (!move) continue;
    const target = under(cwd, move.to) + below;
    const refuse = (cause: string): void => draft.report('bad-name', move, `${quoted(move.from + below)}: ${cause}`);
    if (!isMerged) refuse('it has a merge conflict; resolve that first, or leave out --git');
    else if (entry.startsWith(SUBMODULE_MODE)) refuse('it is a submodule; move it with git mv');
    else if (!target.startsWith(repository) || /\/\.git(\/|$)/i.test(target.slice(repository.length - 1))) {
      refuse('its target is outside the work tree; leave out --git');
    }
    leaving.add(path);
    arriving.set(target.slice(repository.length), entry);
  }
  for (const [path, entry] of reversal?.restoreEntries ?? []) {
    if (byTarget.has(path) && !arriving.has(path.slice(repository.length)))
      arriving.set(path.slice(repository.length), entry);
  }
  // A tracked file that an untracked one replaces stays in the index, and shows as modified.
  const steps = [...new Set([...leaving, ...arriving.keys()])].map((path): IndexStep => {
    const isReplaced = replaced.has(repository + path) && !leaving.has(path);
    return {
      path,
      before: before.get(path) ?? null,
      after: arriving.get(path) ?? null,
      ...(isReplaced && { replaces: true }),
    };
  });
  return { do: 'index', repository, steps };
}

function readIndex(cwd: string): { repository: string; entries: IndexEntry[] } {
  try {
    const repository = realPath(git(cwd, ['rev-parse', '--show-toplevel']).slice(0, -1));
    return { repository: asPrefix(repository), entries: indexEntries(repository) };
  } catch (error) {
    throw usageError(`--git needs a git work tree, and ${reasonOf(error)}`);
  }
}

/** The move of the path itself or of the nearest folder around it, and what lies below that. */
function moveOf(path: string, moves: ReadonlyMap<string, Change>): [Change | undefined, string] {
  for (let moved = path; moved !== ''; moved = prefixOf(moved).slice(0, -1)) {
    const move = moves.get(moved);
    if (move) return [move, path.slice(moved.length)];
  }
  return [undefined, ''];
}
