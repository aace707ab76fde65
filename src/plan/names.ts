import { encodeName } from '../fs/bytes';
import { foldName, WINDOWS } from '../fs/paths';
import { MAX_NAME_LENGTH, MAX_UNIT_BYTES } from '../limits';
import { isDotName } from '../select/matcher';
import { quoted } from '../text/escape';
import { finalPath } from './content';
import type { Draft } from './draft';
import type { Folder } from './folder';
import type { Operation } from './operation';

const MAX_PATH_BYTES = WINDOWS ? 32_767 : process.platform === 'linux' ? 4095 : 1023;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[0-9\xb9\xb2\xb3]|lpt[0-9\xb9\xb2\xb3]|conin\$|conout\$) *(\.|$)/i;

/** Why Windows or macOS cannot hold a name. */
function whyNotPortable(name: string): string | undefined {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: Windows forbids exactly these
  const character = /[<>:"\\|?*\x00-\x1f]/.exec(name)?.[0];
  if (character) return `Windows does not allow ${quoted(character)} in a name`;
  if (/[. ]$/.test(name)) return 'Windows drops a dot or a space at the end of a name';
  if (WINDOWS_DEVICE.test(name)) return 'Windows keeps this name for a device';
  return name.isWellFormed() ? undefined : 'macOS needs names in UTF-8';
}

export function hasRoomForAnyName(folder: Folder): boolean {
  return folder.path.length * MAX_UNIT_BYTES + MAX_NAME_LENGTH <= MAX_PATH_BYTES;
}

/** Refuses targets, and new folders, whose names cannot be used. */
export function checkNames(draft: Draft): void {
  const portable = draft.brief.settings.portable === true;
  const lookalikes = new Lookalikes();
  const checked = new Map<Folder, { problem: string | undefined; bytes: number }>();
  const problemWith = (folder: Folder, name: string): string | undefined => {
    if (name === '' || isDotName(name) || name.includes('\0'))
      return `${quoted(name)} cannot be a name; change the template`;
    if (name.length * MAX_UNIT_BYTES > MAX_NAME_LENGTH) {
      const length = folder.volume.fatLike || process.platform !== 'linux' ? name.length : encodeName(name).length;
      if (length > MAX_NAME_LENGTH)
        return `a name is too long (${length} bytes, of ${MAX_NAME_LENGTH}); shorten it, as with |slice`;
    }
    const reason = portable || WINDOWS ? whyNotPortable(name) : undefined;
    return reason && `${reason}; change ${quoted(name)}, as with |slug or |replace`;
  };
  const check = (folder: Folder): { problem: string | undefined; bytes: number } => {
    let result = checked.get(folder);
    if (!result) {
      const { parent, exists, name } = folder;
      const problem = exists || !parent ? undefined : (check(parent).problem ?? problemWith(parent, name));
      result = { problem, bytes: encodeName(finalPath(folder)).length };
      checked.set(folder, result);
    }
    return result;
  };

  for (const operation of draft.operations) {
    const { target, targetName, state } = operation;
    if (!target || state !== 'active') continue;
    const folder = check(target);
    const room = MAX_PATH_BYTES - folder.bytes;
    const tooLong = targetName.length * MAX_UNIT_BYTES > room && encodeName(targetName).length > room;
    const problem = folder.problem ?? problemWith(target, targetName);
    const lookalike = portable ? lookalikes.of(target, targetName) : undefined;
    if (problem) draft.refuse('bad-name', operation, problem);
    else if (tooLong)
      draft.refuse('bad-name', operation, `the path is too long (over ${MAX_PATH_BYTES} bytes); shorten it`);
    else if (lookalike)
      draft.refuse('collision', operation, `Windows and macOS cannot tell ${lookalike} apart; change one`);
  }
}

/** Names that will stand in one folder and differ only in case or in how accents are encoded. */
class Lookalikes {
  readonly #spellings: Map<Folder, Map<string, Set<string>>> = new Map();

  of(folder: Folder, name: string): string | undefined {
    const other = [...(this.#spellingsIn(folder).get(foldName(name)) ?? [])].find((spelling) => spelling !== name);
    if (other !== undefined) return `${quoted(name)} and ${quoted(other)}`;
    return folder.exists || !folder.parent ? undefined : this.of(folder.parent, folder.name);
  }

  #spellingsIn(folder: Folder): Map<string, Set<string>> {
    let spellings = this.#spellings.get(folder);
    if (spellings) return spellings;
    spellings = new Map();
    const isComing = ({ state }: Operation): boolean => state !== 'skipped';
    const names = [
      ...(folder.listing?.names() ?? []).filter((name) => !folder.leaving.has(name)),
      ...[...folder.claims.values()].filter(isComing).map(({ targetName }) => targetName),
      ...[...folder.fresh.values()].map(({ name }) => name),
    ];
    for (const name of names) spellings.set(foldName(name), (spellings.get(foldName(name)) ?? new Set()).add(name));
    this.#spellings.set(folder, spellings);
    return spellings;
  }
}
