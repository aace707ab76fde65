import { encodeName } from '../fs/bytes';
import { lstat, stat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { under } from '../fs/paths';
import { exifDate, readExif } from '../template/exif';
import type { Match } from './request';
import type { Selection } from './selection';

/**
 * Text that sorts naturally under `<`, in every locale. A number is led by its length, so that 2 comes before 10,
 * and `/` sorts first, so that a folder's content stays together.
 */
export function naturalKey(path: string): string {
  const text = path.toLowerCase();
  let key = '';
  let copied = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x2f || code > 0x39) continue;
    key += text.slice(copied, index);
    if (code === 0x2f) {
      key += '\x01';
      copied = index + 1;
      continue;
    }
    let end = index + 1;
    while (isDigit(text.charCodeAt(end))) end++;
    while (index < end - 1 && text.charCodeAt(index) === 0x30) index++;
    key += `0${String.fromCharCode(end - index)}`;
    copied = index;
    index = end - 1;
  }
  // Names that differ only in case or leading zeros still need an order.
  return [key, text.slice(copied), '\0', path].join('');
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function sortedBy<Key>(matches: readonly Match[], keyOf: (match: Match) => Key): Match[] {
  const keyed = matches.map((match) => ({ match, key: keyOf(match) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ match }) => match);
}

/** Files without the value come last. */
function sortValue(path: string, sort: 'mtime' | 'size' | 'exif.date'): number {
  const stats = stat(path) ?? lstat(path);
  if (sort !== 'exif.date') return stats?.[sort === 'size' ? 'size' : 'mtimeMs'] ?? Infinity;
  const taken = stats?.isFile() ? exifDate(readExif(path)) : undefined;
  return taken && 'date' in taken ? taken.date.getTime() : Infinity;
}

export function inOrder(matches: readonly Match[], { cwd, sort, reverse }: Selection): Match[] {
  let ordered = sortedBy(matches, ({ path }) =>
    sort === 'bytes' ? encodeName(path).toString('latin1') : naturalKey(path),
  );
  if (sort !== 'natural' && sort !== 'bytes') {
    ordered = sortedBy(ordered, ({ path }) => bestEffort(() => sortValue(under(cwd, path), sort)) ?? Infinity);
  }
  return reverse ? ordered.reverse() : ordered;
}
