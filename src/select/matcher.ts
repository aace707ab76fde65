import type { Kind } from '../fs/disk';
import { type Capturer, capturerFor } from '../pattern/captures';
import { Cursor } from '../pattern/cursor';
import { literalDepth } from '../pattern/parse';
import type { Pattern } from '../pattern/tokens';
import type { Match } from './request';
import type { Selection } from './selection';

/** What the walker and a list of paths share: how one entry is matched and how a folder is entered. */
export class Matcher {
  readonly start: Cursor;
  /** The depth of the deepest folder that the pattern spells out. `--max-depth` counts from there. */
  readonly baseDepth: number;
  readonly #root: string;
  readonly #capture: Capturer;

  constructor(pattern: Pattern, selection: Selection) {
    this.start = Cursor.atStart(pattern, selection);
    this.baseDepth = literalDepth(pattern);
    this.#root = pattern.root;
    this.#capture = capturerFor(pattern, selection);
  }

  /** `inside` is the cursor past the entry's slash, where it counts as a folder. */
  match(path: string, kind: Kind | undefined, atName: Cursor, inside: Cursor | undefined): Match | undefined {
    const slash = atName.matches(inside !== undefined) ? '' : inside?.matches(true) ? '/' : undefined;
    if (slash === undefined) return undefined;
    const captures = this.#capture(path.slice(this.#root.length) + slash);
    return captures ? { path, kind, captures } : undefined;
  }
}

export function isDotName(name: string): boolean {
  return name === '.' || name === '..';
}
