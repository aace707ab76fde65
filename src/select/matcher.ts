import type { Kind } from '../fs/disk';
import type { ListedFiles } from '../fs/listing';
import { TEMPORARY_MARK } from '../fs/paths';
import { type Captures, capturerFor } from '../pattern/captures';
import { Cursor } from '../pattern/cursor';
import { literalDepth } from '../pattern/parse';
import type { Pattern } from '../pattern/tokens';
import { Row } from './row';
import type { Selection } from './selection';

/** What the walker and a list of paths share: how one entry is matched and how a folder is entered. */
export class Matcher {
  readonly start: Cursor;
  /** The depth of the deepest folder that the pattern spells out. `--max-depth` counts from there. */
  readonly baseDepth: number;
  readonly #spellsMark: boolean;
  readonly #capture: (path: string) => Captures;
  readonly #captureFolder: (path: string) => Captures;

  constructor(pattern: Pattern, selection: Selection) {
    this.start = Cursor.atStart(pattern, selection);
    this.baseDepth = literalDepth(pattern);
    this.#spellsMark = pattern.tokens.some((token) => token.type === 'text' && token.text.includes(TEMPORARY_MARK));
    const capture = capturerFor(pattern, selection);
    this.#capture = (path) => capture(path.slice(pattern.root.length)) ?? [];
    this.#captureFolder = (path) => this.#capture(`${path}/`);
  }

  /** Another run may be using such a name this very moment, so only a pattern that spells the mark gets it. */
  isOffLimits(name: string): boolean {
    return name.startsWith(TEMPORARY_MARK) && !this.#spellsMark && /^\w{8}-\d/.test(name.slice(TEMPORARY_MARK.length));
  }

  /** `inside` is the cursor past the entry's slash, where it counts as a folder. */
  match(
    prefix: string,
    name: string,
    kind: Kind | undefined,
    atName: Cursor,
    inside: Cursor | undefined,
  ): Row | undefined {
    const capture = atName.matches(inside !== undefined) ? this.#capture : inside?.matches(true) && this.#captureFolder;
    return capture ? new Row({ prefix, kind, names: name, capture }) : undefined;
  }

  /** For files that are known to match. */
  rowOf({ prefix, listing, positions }: ListedFiles): Row {
    return new Row({ prefix, kind: 'file', names: listing, capture: this.#capture }, positions);
  }
}

export function isDotName(name: string): boolean {
  return name === '.' || name === '..';
}
