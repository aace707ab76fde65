import type { Kind } from '../fs/disk';
import { type Captures, capturerFor } from '../pattern/captures';
import { Cursor } from '../pattern/cursor';
import { literalDepth } from '../pattern/parse';
import type { Pattern } from '../pattern/tokens';
import type { Match } from './request';
import type { Selection } from './selection';

class Found implements Match {
  constructor(
    readonly path: string,
    readonly kind: Kind | undefined,
    private readonly capture: (path: string) => Captures,
  ) {}

  captures(): Captures {
    return this.capture(this.path);
  }
}

/** What the walker and a list of paths share: how one entry is matched and how a folder is entered. */
export class Matcher {
  readonly start: Cursor;
  /** The depth of the deepest folder that the pattern spells out. `--max-depth` counts from there. */
  readonly baseDepth: number;
  readonly #capture: (path: string) => Captures;
  readonly #captureFolder: (path: string) => Captures;

  constructor(pattern: Pattern, selection: Selection) {
    this.start = Cursor.atStart(pattern, selection);
    this.baseDepth = literalDepth(pattern);
    const capture = capturerFor(pattern, selection);
    this.#capture = (path) => capture(path.slice(pattern.root.length)) ?? [];
    this.#captureFolder = (path) => this.#capture(`${path}/`);
  }

  /** `inside` is the cursor past the entry's slash, where it counts as a folder. */
  match(path: string, kind: Kind | undefined, atName: Cursor, inside: Cursor | undefined): Match | undefined {
    if (atName.matches(inside !== undefined)) return new Found(path, kind, this.#capture);
    return inside?.matches(true) ? new Found(path, kind, this.#captureFolder) : undefined;
  }
}

export function isDotName(name: string): boolean {
  return name === '.' || name === '..';
}
