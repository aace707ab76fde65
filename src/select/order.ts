import { encodeName } from '../fs/bytes';
import { lstat, stat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { under } from '../fs/paths';
import { exifDate, readExif } from '../template/exif';
import { inNaturalOrder } from './natural-order';
import { Row } from './row';
import type { Selection } from './selection';

function sortedBy<Key>(rows: readonly Row[], keyOf: (path: string) => Key): Row[] {
  const keyed = rows.flatMap((row) => row.split()).map((match) => ({ match, key: keyOf(match.pathAt(0)) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ match }) => match);
}

/** Files without the value come last. */
function sortValue(path: string, sort: 'mtime' | 'size' | 'exif.date'): number {
  const stats = stat(path) ?? lstat(path);
  if (sort !== 'exif.date') return stats?.[sort === 'size' ? 'size' : 'mtimeMs'] ?? Infinity;
  const taken = stats?.isFile() ? exifDate(readExif(path)) : undefined;
  return taken && 'date' in taken ? taken.date.getTime() : Infinity;
}

export function inOrder(rows: readonly Row[], { cwd, sort, reverse }: Selection): Row[] {
  let ordered = sort === 'bytes' ? sortedBy(rows, (path) => encodeName(path).toString('latin1')) : inNaturalOrder(rows);
  if (sort !== 'natural' && sort !== 'bytes') {
    ordered = sortedBy(ordered, (path) => bestEffort(() => sortValue(under(cwd, path), sort)) ?? Infinity);
  }
  return reverse ? ordered.reverse().map((row) => new Row(row.origin, row.positions().reverse())) : ordered;
}
