import { realPath, stat } from '../fs/disk';
import { bestEffort, reasonOf } from '../fs/faults';
import { Listings } from '../fs/listing';
import { nameOf, prefixOf, rootOf, tidy, under } from '../fs/paths';
import { type AudioTags, readAudioTags } from '../template/audio';
import { type Template, usesField } from '../template/parse';
import { render } from '../template/render';
import { BadName } from '../template/value';
import type { Action } from '../types';
import { canLead, Followers, type PackedRequests, type RequestRow } from './followers';
import type { Request } from './request';
import { countMatches, type Row } from './row';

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
  rows: readonly Row[],
  template: Template,
  cwd: string,
): Promise<AudioTags[] | undefined> {
  if (!usesField(template, 'tag.')) return undefined;
  const tags: AudioTags[] = [];
  for (const match of rows.flatMap((row) => row.split())) {
    const file = under(cwd, match.pathAt(0));
    tags.push(bestEffort(() => stat(file))?.isFile() ? await readAudioTags(file) : {});
  }
  return tags;
}

export function requestsFor(rows: readonly Row[], mapping: Mapping, placement: Placement): PackedRequests {
  const requestFor = requestMaker(rows, mapping, placement);
  const requests: (Request | RequestRow)[] = [];
  for (const row of rows) {
    const { names } = row.origin;
    const packs = typeof names !== 'string' && canLead(mapping);
    let next: Request | undefined = requestFor(row, 0);
    for (let index = 0; next; ) {
      const leader: Request = next;
      const mayLead = packs && leader.problem === undefined && index + 1 < row.length;
      const followers = mayLead ? new Followers(names, leader) : undefined;
      do next = ++index < row.length ? requestFor(row, index) : undefined;
      while (next && followers?.take(row.positionAt(index), next.to));
      followers?.finish();
      requests.push(followers?.length ? { leader, followers } : leader);
    }
  }
  return requests;
}

/** The function must be called for each match in turn. */
function requestMaker(
  rows: readonly Row[],
  mapping: Mapping,
  placement: Placement,
): (row: Row, index: number) => Request {
  const { action, audio, onMatch } = mapping;
  const { cwd } = placement;
  const template = intoExistingFolder(mapping.template, rows, placement);
  const counts = usesField(template, 'dn') ? new Map<string, number>() : undefined;
  const total = countMatches(rows);
  // Where a field reads the file, each one may take long.
  const reportEvery = template.parts.every((part) => typeof part === 'string' || /^\d/.test(part.name)) ? 256 : 1;
  const now = new Date();
  let done = 0;
  return (row, index) => {
    const { prefix, capture } = row.origin;
    const path = row.pathAt(index);
    const positionInFolder = (counts?.get(prefix) ?? 0) + 1;
    counts?.set(prefix, positionInFolder);
    if (done % reportEvery === 0) onMatch?.(done, total);
    const tags = audio?.[done];
    const captures = capture(path);
    const subject = { path, cwd, captures, position: ++done, positionInFolder, now, audio: tags, exif: undefined };
    try {
      return { from: path, to: placed(render(template, subject), placement), action };
    } catch (error) {
      const problem = error instanceof BadName ? error.message : `the template needs to read it: ${reasonOf(error)}`;
      return { from: path, to: '', action, problem };
    }
  };
}

/** A plain name that is an existing folder means "into it", as for `mv`. */
function intoExistingFolder(template: Template, rows: readonly Row[], placement: Placement): Template {
  const [text, ...more] = template.parts;
  if (typeof text !== 'string' || more.length > 0) return template;
  const folder = under(placement.cwd, placed(tidy(template.root + text), placement));
  if (!bestEffort(() => stat(folder))?.isDirectory()) return template;
  // Where case is ignored, a folder's new spelling already exists.
  const source =
    rows.length === 1 && rows[0]?.origin.kind === 'folder' ? under(placement.cwd, rows[0].pathAt(0)) : folder;
  const respells =
    nameOf(source) !== nameOf(folder) &&
    realPath(source).toLowerCase() === realPath(folder).toLowerCase() &&
    !listsExactly(folder);
  return respells ? template : { root: template.root, parts: [`${text}/`] };
}

function listsExactly(path: string): boolean {
  return new Listings().of(prefixOf(path)).has(nameOf(path));
}
