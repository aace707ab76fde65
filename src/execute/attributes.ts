import fs from 'node:fs';
import { native } from '../fs/bytes';
import { tolerating } from '../fs/faults';
import type { Glance } from '../fs/glance';
import { microseconds } from '../fs/stamp';
import type { Attributes, OutputOptions } from '../plan/steps';
import type { Action } from '../types';

/** What a file system says when it has no owners or modes, or the user may not set them. */
const NOT_ALLOWED = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];
const SET_ID_BITS = 0o6000;
const UNCHANGED_ID = -1;

function timeArgument(milliseconds: number): number | Date {
  // A double holds whole seconds exactly. Node takes a negative number for "now".
  if (milliseconds < 0 || milliseconds % 1000 === 0) return new Date(milliseconds);
  // Any other time is aimed at the middle of its microsecond, so that rounding cannot leave it.
  return (microseconds(milliseconds) + 0.5) / 1e6;
}

let ourIds: readonly (number | undefined)[] | undefined;

/** The owner to give a source's output, or nothing where that is ours anyway. */
export function ownerFor({ uid, gid }: Glance): Attributes['owner'] {
  ourIds ??= [process.geteuid?.(), process.getegid?.()];
  return uid === (ourIds[0] ?? uid) && gid === (ourIds[1] ?? gid) ? undefined : [uid, gid];
}

/** The mode to give a source's output. A moved file always keeps its own. */
export function modeFor(source: Glance, action: Action, { fileMode }: OutputOptions): number {
  return (action === 'move' ? undefined : fileMode) ?? source.mode & 0o7777;
}

/** Says whether both owner and group could be kept. Failing that, the group alone may be. */
function setOwner(path: fs.PathLike, [uid, gid]: readonly [number, number]): boolean {
  if (tolerating(NOT_ALLOWED, () => fs.lchownSync(path, uid, gid))) return true;
  tolerating(NOT_ALLOWED, () => fs.lchownSync(path, UNCHANGED_ID, gid));
  return false;
}

/** The owner comes first, as changing it clears the set-ID bits. Those are not kept for another owner. */
export function setAttributes(file: string, { mode, owner, times }: Partial<Attributes>): void {
  const path = native(file);
  const keptOwner = !owner || setOwner(path, owner);
  if (mode !== undefined) tolerating(NOT_ALLOWED, () => fs.chmodSync(path, keptOwner ? mode : mode & ~SET_ID_BITS));
  if (times) tolerating(NOT_ALLOWED, () => fs.lutimesSync(path, timeArgument(times[0]), timeArgument(times[1])));
}
