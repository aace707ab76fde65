import { SLASH } from '../fs/paths';
import { Row } from './row';

const [ZERO, NINE, CAPITAL_A, CAPITAL_Z, CASE_BIT] = [0x30, 0x39, 0x41, 0x5a, 0x20];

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

/** Compares a match with the first of another row. */
function compareAt(row: Row, index: number, other: Row): number {
  return row.origin.prefix === other.origin.prefix
    ? compareNaturally(row.nameAt(index), other.nameAt(0))
    : compareNaturally(row.pathAt(index), other.pathAt(0));
}

/** The first index that fails a test which all before it pass. */
function firstFailing(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isSorted(row: Row): boolean {
  for (let index = 1, earlier = row.nameAt(0); index < row.length; index++) {
    const name = row.nameAt(index);
    if (compareNaturally(earlier, name) > 0) return false;
    earlier = name;
  }
  return true;
}

function sortedWithin(row: Row): Row {
  if (isSorted(row)) return row;
  const names = row.names();
  const order = names.map((_, index) => index).sort((a, b) => compareNaturally(names[a] ?? '', names[b] ?? ''));
  return new Row(
    row.origin,
    order.map((index) => row.positionAt(index)),
  );
}

/** Sorts each row by itself, and cuts one only where another's matches belong inside it. */
export function inNaturalOrder(rows: readonly Row[]): Row[] {
  const pending = rows.map(sortedWithin).sort((a, b) => compareAt(b, 0, a));
  const ordered: Row[] = [];
  for (let row = pending.pop(); row; row = pending.pop()) {
    const [whole, next] = [row, pending.at(-1)];
    if (!next || row.length === 1 || compareAt(row, row.length - 1, next) <= 0) {
      ordered.push(row);
      continue;
    }
    const count = firstFailing(row.length, (index) => compareAt(whole, index, next) <= 0);
    const rest = row.slice(count);
    ordered.push(row.slice(0, count));
    const place = firstFailing(pending.length, (index) => compareAt(rest, 0, pending[index] ?? rest) < 0);
    pending.splice(place, 0, rest);
  }
  return ordered;
}
