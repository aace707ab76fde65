import { whyNotSpare } from '../execute/spare';
import { lstat } from '../fs/disk';
import { Listings } from '../fs/listing';
import { prefixOf, tidy, under } from '../fs/paths';
import type { Brief } from '../plan/draft';
import { type Change, effectsOf } from '../plan/effects';
import type { Transaction } from '../plan/steps';
import type { Request } from '../select/request';
import { quoted } from '../text/escape';
import type { Conflict } from '../types';

export interface Reversal {
  readonly brief: Brief;
  /** Reasons to refuse that the planner cannot know. */
  readonly conflicts: Conflict[];
  /** The index of the first request that brings back a kept file. */
  readonly firstRestored: number;
}

/** The pairs that undo a committed transaction. */
export async function reversalOf(transaction: Transaction, keptFolder: string): Promise<Reversal> {
  const { cwd, discards, phases } = transaction;
  const { moves, outputs, discarded, createdFolders, prunedFolders } = effectsOf(transaction);
  const conflicts: Conflict[] = [];
  const requests: Request[] = moves.map(({ from, to }) => ({ from: to, to: from, action: 'move' }));

  const restored: Request[] = [];
  const keptAs = new Map<string, string | undefined>();
  discards.forEach(({ path, precious }, index) => {
    if (!precious) return;
    const to = discarded[index] ?? '';
    // A preview may find a run that was killed before its files were put away.
    const from = [under(cwd, path), `${keptFolder}/${index}`].find(lstat);
    keptAs.set(path, from);
    if (from) restored.push({ from, to, action: 'move' });
    else
      conflicts.push({
        kind: 'stale',
        from: [],
        to,
        message: `the old ${quoted(to)} was not kept, or is kept no longer, so this run cannot be undone whole`,
      });
  });

  for (const { step, to, sourceAfter } of outputs) {
    const source = keptAs.has(sourceAfter) ? keptAs.get(sourceAfter) : under(cwd, sourceAfter);
    if (source === undefined || !lstat(under(cwd, to))) continue;
    const refusal = await whyNotSpare(step, source, under(cwd, to), to);
    if (refusal) conflicts.push(refusal);
    requests.push({ from: to, to: '', action: 'remove' });
  }

  const index = phases.find((phase) => phase.do === 'index');
  const replaced = index?.steps.filter(({ replaces }) => replaces) ?? [];
  const restoreEntries = new Map(replaced.map(({ path, before }) => [`${index?.repository}${path}`, before ?? '']));
  const base = steadyFolder(cwd, moves);
  const rebased = (path: string): string => (base === cwd || path === '' ? path : under(cwd, path));
  const all = requests.concat(restored);
  const brief: Brief = {
    cwd: base,
    listings: new Listings(true),
    requests:
      base === cwd ? all : all.map(({ from, to, action }) => ({ from: rebased(from), to: rebased(to), action })),
    settings: index ? { git: true } : {},
    reversal: {
      removeFolders: createdFolders.map(rebased),
      restoreFolders: prunedFolders.map((folder) => ({ ...folder, path: rebased(folder.path) })),
      restoreEntries,
    },
  };
  return { brief, conflicts, firstRestored: requests.length };
}

/** The run's working folder, or where that was moved or is gone, the nearest one around it that was not. */
function steadyFolder(cwd: string, moves: readonly Change[]): string {
  const around = tidy(prefixOf(cwd));
  const isSteady =
    lstat(cwd)?.isDirectory() &&
    !moves.some(({ from }) => from.length <= cwd.length && `${cwd}/`.startsWith(`${from}/`));
  return isSteady || around === cwd ? cwd : steadyFolder(around, moves);
}
