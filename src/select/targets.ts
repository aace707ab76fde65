import { realPath, stat } from '../fs/disk';
import { bestEffort, reasonOf } from '../fs/faults';
import { Listings } from '../fs/listing';
import { nameOf, prefixOf, rootOf, tidy, under } from '../fs/paths';
import { type AudioTags, readAudioTags } from '../template/audio';
import { type Template, usesField } from '../template/parse';
import { render } from '../template/render';
import { BadName } from '../template/value';
import type { Action } from '../types';
import type { Match, Request } from './request';

export interface Placement {
  readonly cwd: string;
  /** What goes before a relative target: `--out-dir` as a prefix, or nothing. */
  readonly outPrefix: string;
}

export interface Mapping {
  readonly template: Template;
  readonly action: Action;
  /** By the index of the match. Reading them is asynchronous, so it comes first. */
  readonly audio?: readonly AudioTags[] | undefined;
  readonly onMatch?: ((done: number, total: number) => void) | undefined;
}

export function placed(target: string, { outPrefix }: Placement): string {
  return outPrefix === '' || rootOf(target) !== '' ? target : outPrefix + target;
}

export async function audioFor(
  matches: readonly Match[],
  template: Template,
  cwd: string,
): Promise<AudioTags[] | undefined> {
  if (!usesField(template, 'tag.')) return undefined;
  const tags: AudioTags[] = [];
  for (const { path } of matches) {
    const file = under(cwd, path);
    tags.push(bestEffort(() => stat(file))?.isFile() ? await readAudioTags(file) : {});
  }
  return tags;
}

export function requestsFor(matches: readonly Match[], mapping: Mapping, placement: Placement): Request[] {
  const { action, audio, onMatch } = mapping;
  const { cwd } = placement;
  const template = intoExistingFolder(mapping.template, matches, placement);
  const counts = usesField(template, 'dn') ? new Map<string, number>() : undefined;
  const now = new Date();
  return matches.map((match, index) => {
    const { path } = match;
    const captures = match.captures();
    const positionInFolder = (counts?.get(prefixOf(path)) ?? 0) + 1;
    counts?.set(prefixOf(path), positionInFolder);
    const position = index + 1;
    onMatch?.(index, matches.length);
    const subject = { path, cwd, captures, position, positionInFolder, now, audio: audio?.[index], exif: undefined };
    try {
      return { from: path, to: placed(render(template, subject), placement), action, position: match.position };
    } catch (error) {
      const problem = error instanceof BadName ? error.message : `the template needs to read it: ${reasonOf(error)}`;
      return { from: path, to: '', action, problem };
    }
  });
}

/** A plain name that is an existing folder means "into it", as for `mv`. */
function intoExistingFolder(template: Template, matches: readonly Match[], placement: Placement): Template {
  const [text, ...more] = template.parts;
  if (typeof text !== 'string' || more.length > 0) return template;
  const folder = under(placement.cwd, placed(tidy(template.root + text), placement));
  if (!bestEffort(() => stat(folder))?.isDirectory()) return template;
  // Where case is ignored, a folder's new spelling already exists.
  const source = matches.length === 1 && matches[0]?.kind === 'folder' ? under(placement.cwd, matches[0].path) : folder;
  const respells =
    nameOf(source) !== nameOf(folder) &&
    realPath(source).toLowerCase() === realPath(folder).toLowerCase() &&
    !listsExactly(folder);
  return respells ? template : { root: template.root, parts: [`${text}/`] };
}

function listsExactly(path: string): boolean {
  return new Listings().of(prefixOf(path)).has(nameOf(path));
}
