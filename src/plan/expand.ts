import fs from 'node:fs';
import { allows } from '../fs/disk';
import { followersOf, formConvoy } from './convoys';
import type { Draft } from './draft';
import type { Folder } from './folder';
import { Operation } from './operation';
import type { Attributes } from './steps';

export function attributesOf(stats: fs.Stats): Attributes {
  return { mode: stats.mode & 0o7777, owner: [stats.uid, stats.gid], times: [stats.atimeMs, stats.mtimeMs] };
}

/**
 * Turns a folder that cannot just be renamed into an operation for each entry. Each file is then checked, copied
 * and undone like any other, and a source folder is only ever removed when it is empty.
 */
export function expand(draft: Draft, whole: Operation, target: Folder): void {
  const { action, pair } = whole;
  const { dirMode, update } = draft.brief.settings;
  const source = whole.source.child(whole.name);
  if (!source.listing || !allows(source.path, fs.constants.X_OK)) {
    draft.refuse('permission', whole, 'the folder cannot be read; check its mode');
    return;
  }
  const existing = update && action !== 'move' ? target.find(whole.targetName) : undefined;
  const merges = existing?.kind === 'folder' && !target.leaving.has(existing.name);
  const landing = merges ? target.child(existing.name) : target.newChild(whole.targetName);
  whole.landing = landing;
  if (merges) whole.withdraw('skipped', 'it is up to date');
  else
    landing.attributes = {
      ...attributesOf(source.stats),
      ...(action !== 'move' && dirMode !== undefined && { mode: dirMode }),
    };
  if (action === 'move') {
    source.successor = landing;
    source.retired = true;
  }

  // An entry with a move of its own goes there instead.
  const names = source.listing.names().filter((name) => action !== 'move' || !source.leaving.has(name));
  const parts = names.map((name) => ({ from: `${whole.from}/${name}`, to: `${whole.to}/${name}`, action }));
  for (let index = 0, request = parts[0]; request; request = parts[++index]) {
    const name = names[index] ?? '';
    const kind = source.listing.get(name) ?? 'special';
    const part = new Operation(pair, action, request.from, request.to, source, name, kind);
    part.target = landing;
    part.targetName = name;
    draft.operations.push(part);
    if (action === 'move') source.leaving.set(name, part);
    const followers = followersOf(draft, part, parts, index);
    if (followers) formConvoy(draft, part, followers, 0);
    index += followers?.length ?? 0;
    if (kind !== 'folder') continue;
    if (landing.claims.has(landing.key(name))) {
      draft.refuse('collision', part, 'another folder has this name there; rename one of them first');
      continue;
    }
    part.crosses = whole.crosses;
    landing.claims.set(landing.key(name), part);
    expand(draft, part, landing);
  }
}
