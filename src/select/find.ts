import { type Kind, kindOf, lstat, stat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import type { Listings } from '../fs/listing';
import { under } from '../fs/paths';
import type { Pattern } from '../pattern/tokens';
import { matchListed } from './listed';
import { inOrder } from './order';
import { Row } from './row';
import type { Selection } from './selection';
import { walk } from './walk';

/** The selected matches of a pattern, in order. */
export function findMatches(pattern: Pattern, selection: Selection, listings: Listings): Row[] {
  const { paths, kinds, size, mtime } = selection;
  const rows = paths ? matchListed(pattern, paths, selection) : walk(pattern, selection, listings);
  return inOrder(kinds || size || mtime ? rows.flatMap((row) => filtered(row, selection)) : rows, selection);
}

function filtered(row: Row, selection: Selection): Row[] {
  const positions = row.positions().filter((_, index) => passes(row.pathAt(index), row.origin.kind, selection));
  return positions.length > 0 ? [new Row(row.origin, positions)] : [];
}

function passes(path: string, kind: Kind | undefined, { cwd, follow, kinds, size, mtime }: Selection): boolean {
  const followed = follow && kind === 'symlink' ? bestEffort(() => stat(under(cwd, path))) : undefined;
  const shownKind = followed ? kindOf(followed) : kind;
  if (kinds && shownKind && !kinds.has(shownKind)) return false;
  const stats = size || mtime ? (followed ?? bestEffort(() => lstat(under(cwd, path)))) : undefined;
  // What cannot be looked at stays in, for the planner to report.
  if (!stats) return true;
  if (size && !(stats.isFile() && stats.size >= size[0] && stats.size <= size[1])) return false;
  return !mtime || (stats.mtimeMs >= mtime[0] && stats.mtimeMs < mtime[1]);
}
