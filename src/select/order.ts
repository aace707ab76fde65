import { encodeName } from '../fs/bytes';
import { lstat, stat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { under } from '../fs/paths';
import { exifDate, readExif } from '../template/exif';
import type { Match } from './request';
import type { Selection } from './selection';

const [SLASH, ZERO, NINE, CAPITAL_A, CAPITAL_Z, CASE_BIT] = [0x2f, 0x30, 0x39, 0x41, 0x5a, 0x20];

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}

function endOfDigits(text: string, start: number): number {
  let end = start;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  return end;
}

/** A slash comes first, so that a folder's content stays together. */
function rank(code: number): number {
  if (code < 0x80) return code === SLASH ? 0 : code >= CAPITAL_A && code <= CAPITAL_Z ? code | CASE_BIT : code;
  return String.fromCharCode(code).toLowerCase().charCodeAt(0);
}

/** Ignores case and compares numbers by value, in every locale. It allocates nothing, as it runs millions of times. */
export function compareNaturally(a: string, b: string): number {
  let i = 0;
  const shorter = Math.min(a.length, b.length);
  while (i < shorter && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  while (i > 0 && isDigit(a.charCodeAt(i - 1))) i--;
  let j = i;
  while (i < a.length && j < b.length) {
    if (isDigit(a.charCodeAt(i)) && isDigit(b.charCodeAt(j))) {
      const endA = endOfDigits(a, i);
      const endB = endOfDigits(b, j);
      while (i < endA && a.charCodeAt(i) === ZERO) i++;
      while (j < endB && b.charCodeAt(j) === ZERO) j++;
      if (endA - i !== endB - j) return endA - i - (endB - j);
      for (; i < endA; i++, j++) if (a.charCodeAt(i) !== b.charCodeAt(j)) return a.charCodeAt(i) - b.charCodeAt(j);
    } else {
      const difference = rank(a.charCodeAt(i++)) - rank(b.charCodeAt(j++));
      if (difference !== 0) return difference;
    }
  }
  // Names that differ only in case or in leading zeros still need an order.
  return a.length - i - (b.length - j) || (a < b ? -1 : a > b ? 1 : 0);
}

function compareMatches(a: Match, b: Match): number {
  return a.prefix === b.prefix ? compareNaturally(a.name, b.name) : compareNaturally(a.path, b.path);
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
  let ordered =
    sort === 'bytes'
      ? sortedBy(matches, ({ path }) => encodeName(path).toString('latin1'))
      : matches.toSorted(compareMatches);
  if (sort !== 'natural' && sort !== 'bytes') {
    ordered = sortedBy(ordered, ({ path }) => bestEffort(() => sortValue(under(cwd, path), sort)) ?? Infinity);
  }
  return reverse ? ordered.reverse() : ordered;
}
