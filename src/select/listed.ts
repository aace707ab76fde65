import { kindOf, lstat } from '../fs/disk';
import { bestEffort } from '../fs/faults';
import { tidy, under, withSlashes } from '../fs/paths';
import type { Pattern } from '../pattern/tokens';
import { isDotName, Matcher } from './matcher';
import type { Row } from './row';
import type { Selection } from './selection';

const REPORT_EVERY = 256;

/** Matches given paths in place of the disk. */
export function matchListed(pattern: Pattern, paths: readonly string[], selection: Selection): Row[] {
  const matcher = new Matcher(pattern, selection);
  const { cwd, excludes, maxDepth } = selection;

  const match = (path: string): Row | undefined => {
    if (!path.startsWith(pattern.root)) return undefined;
    const names = path.slice(pattern.root.length).split('/');
    if (names.some((name) => matcher.isOffLimits(name))) return undefined;
    const last = names.pop() ?? '';
    if (last === '' || isDotName(last) || names.length - matcher.baseDepth >= maxDepth) return undefined;
    let cursor = matcher.start;
    let prefix = pattern.root;
    for (const name of names) {
      cursor = cursor.afterName(name).afterSlash(name !== '.git');
      if (cursor.isDead || (name !== '' && !isDotName(name) && excludes?.(prefix + name, name, true))) return undefined;
      prefix += `${name}/`;
    }
    cursor = cursor.afterName(last);
    if (cursor.isDead) return undefined;
    const stats = bestEffort(() => lstat(under(cwd, path)));
    const kind = stats && kindOf(stats);
    if (excludes?.(path, last, kind === 'folder')) return undefined;
    return matcher.match(
      prefix,
      last,
      kind,
      cursor,
      kind === 'folder' ? cursor.afterSlash(last !== '.git') : undefined,
    );
  };

  const unique = new Set(paths.map((path) => tidy(withSlashes(path)).replace(/^(\.\/)+/, '')));
  // The pattern may spell the `./` that the list has lost.
  const matches: Row[] = [];
  for (const path of unique) {
    const found = match(path) ?? match(`./${path}`);
    if (found && matches.push(found) % REPORT_EVERY === 0) selection.onSearch?.(matches.length);
  }
  return matches;
}
