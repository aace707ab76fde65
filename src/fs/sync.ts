import fs from 'node:fs';
import { native } from './bytes';
import { reading } from './disk';
import { bestEffort, tolerating } from './faults';
import { glance } from './glance';
import { syncFileSystem } from './kernel';
import { prefixOf, WINDOWS } from './paths';
import { volumeOf } from './volume';

/** Above this many paths, one sync of the file system is cheaper than a flush for each. */
const MANY = 64;
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR'];

export function syncDescriptor(descriptor: number): void {
  tolerating(CANNOT_SYNC, () => fs.fsyncSync(descriptor));
}

export function syncFolder(path: string): void {
  // Windows cannot flush a folder, and nobody can open one that they may only write to.
  if (!WINDOWS) tolerating(['ENOENT', 'ENOTDIR', 'EACCES', 'ENAMETOOLONG'], () => reading(path, syncDescriptor));
}

function syncFile(path: string): void {
  if (!WINDOWS && tolerating(['EACCES'], () => reading(path, syncDescriptor))) return;
  // Windows flushes only a writable handle, and an output's mode may forbid even its owner to read it.
  const { mode } = fs.statSync(native(path));
  fs.chmodSync(native(path), mode | 0o600);
  const descriptor = fs.openSync(native(path), 'r+');
  try {
    fs.fchmodSync(descriptor, mode);
    syncDescriptor(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function syncThroughCommand(descriptor: number): boolean {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  return spawnSync('/bin/sync', ['-f', '/dev/fd/0'], { stdio: [descriptor, 'ignore', 'ignore'] }).status === 0;
}

/** A failure is reported only once, so after one the caller must not try again, but sync each path. */
function syncVolume(folder: string): boolean {
  return reading(folder, (descriptor) => syncFileSystem(descriptor) ?? syncThroughCommand(descriptor));
}

/** Many files are mostly synced with their file system, and then need not be listed. */
type Files = Iterable<string> & { readonly length: number };

/** Makes the entries of the folders, given as prefixes, durable, and the content of the files, which lie in them. */
export async function syncAll(files: Files, folders: ReadonlySet<string>, pause: () => Promise<void>): Promise<void> {
  const covered = files.length + folders.size > MANY ? syncVolumes(folders) : new Set<string>();
  if (covered.size === folders.size && covered.size > 0) return;
  for (const file of files) {
    if (covered.has(prefixOf(file))) continue;
    syncFile(file);
    await pause();
  }
  for (const folder of folders) if (!covered.has(folder)) syncFolder(folder);
}

function syncVolumes(folders: ReadonlySet<string>): Set<string> {
  const synced = new Map<number, boolean>();
  const covered = new Set<string>();
  for (const folder of folders) {
    const device = bestEffort(() => glance(folder).dev);
    if (device === undefined) continue;
    if (!synced.has(device)) {
      const { inMemory, syncsWhole } = volumeOf(folder);
      tolerating(['EACCES'], () => synced.set(device, inMemory || (syncsWhole && syncVolume(folder))));
    }
    if (synced.get(device)) covered.add(folder);
  }
  return covered;
}
