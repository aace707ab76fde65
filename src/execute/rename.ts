import fs from 'node:fs';
import { native } from '../fs/bytes';
import { areHardLinks, type Kind, lstat } from '../fs/disk';
import { fault, hasCode } from '../fs/faults';
import { renameAtomically } from '../fs/kernel';
import { Listings } from '../fs/listing';
import { foldName, nameOf, prefixOf } from '../fs/paths';
import { isUnchanged, likeness, type Stamp } from '../fs/stamp';
import { volumeOf } from '../fs/volume';
import type { RenameStep } from '../plan/steps';

const NO_HARD_LINK = ['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK', 'EINVAL', 'EISDIR'];

export function changedFault(): Error {
  return fault('ECHANGED', 'it changed during the run');
}

function takenFault(): Error {
  return fault('EEXIST', 'EEXIST: something else has appeared under that name');
}

/** Renames without replacing. `link` fails where the name is taken; without it there is a short window. */
function renameExclusive(fromPath: string, toPath: string, kind: Kind): void {
  const [from, to] = [native(fromPath), native(toPath)];
  // Outside Linux, a link to a symlink may follow it.
  const canLink = kind === 'file' || (kind !== 'folder' && process.platform === 'linux');
  if (canLink && tryLink(from, to)) unlinkSource(from, to);
  else if (isTaken(toPath)) throw takenFault();
  else fs.renameSync(from, to);
}

function isTaken(path: string): boolean {
  if (!lstat(path)) return false;
  // For a second after a rename, FUSE still answers to the old name in any other case. Its listing is true.
  const folder = prefixOf(path) || '.';
  const wanted = foldName(nameOf(path));
  return (
    !volumeOf(folder).fatLike ||
    new Listings()
      .of(folder)
      .names()
      .some((name) => foldName(name) === wanted)
  );
}

function tryLink(from: fs.PathLike, to: fs.PathLike): boolean {
  try {
    fs.linkSync(from, to);
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST', ...NO_HARD_LINK)) return false;
    throw error;
  }
}

function unlinkSource(from: fs.PathLike, to: fs.PathLike): void {
  try {
    fs.unlinkSync(from);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
    // Someone took the source between the two calls. If they moved it, it is theirs; if not, this is its last name.
    if (fs.lstatSync(to).nlink === 1) return;
    fs.unlinkSync(to);
    throw error;
  }
}

/** `linked`: killed between link and unlink. `unknown`: both names hold files, and neither is recognised. */
export type Progress = 'pending' | 'linked' | 'done' | 'gone' | 'unknown';

/** Reads from the disk how far a step got. A path is undefined where its name is known to be free. */
export function progressOf(step: RenameStep, stamp: Stamp, from: string | undefined, to: string | undefined): Progress {
  const [atFrom, atTo] = [from, to].map((path) => (path === undefined ? undefined : lstat(path)));
  if (!atFrom || !atTo) return atFrom ? 'pending' : atTo ? 'done' : 'gone';
  if (from !== undefined && to !== undefined && areHardLinks(from, to)) return 'linked';
  // Nobody else uses a temporary name.
  if (step.role !== undefined) return step.role === 'publish' ? 'pending' : 'done';
  const lead = likeness(atTo, stamp) - likeness(atFrom, stamp);
  return lead > 0 ? 'done' : lead < 0 ? 'pending' : 'unknown';
}

export function applyRename(step: RenameStep, from: string, to: string, atomically: boolean = false): void {
  if (step.role === 'park' || step.role === 'aside') fs.renameSync(native(from), native(to));
  else if (!(atomically && renameAtomically(from, to))) renameExclusive(from, to, step.kind);
  // Checked once the file is out of reach, so that no change can slip in after the check.
  if (step.guard && !isUnchanged(lstat(to), step.guard)) throw changedFault();
}

/** Finishes a step that a crash may have interrupted. */
export function completeRename(step: RenameStep, stamp: Stamp, from: string, to: string): void {
  const progress = progressOf(step, stamp, from, to);
  if (progress === 'linked') fs.unlinkSync(native(from));
  else if (progress !== 'done' && !(progress === 'gone' && step.role === 'aside')) applyRename(step, from, to);
}

/** `vetted` says that published outputs have just been compared with their sources. */
export function revertRename(step: RenameStep, stamp: Stamp, from: string, to: string, vetted: boolean): void {
  const progress = progressOf(step, stamp, from, to);
  if (progress === 'linked') {
    fs.unlinkSync(native(to));
    return;
  }
  if (progress === 'pending' || progress === 'gone') return;
  // An output that someone has edited or replaced is theirs now.
  const isTheirs =
    step.role === 'publish' && step.kind === 'file' && !vetted && !isUnchanged(lstat(to), [0, stamp[1], stamp[2]]);
  if (!isTheirs) renameExclusive(to, from, step.kind);
}
