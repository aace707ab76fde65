import type { Glance } from './glance';

/** What identifies a file and its content cheaply. The inode is 0 where the file system does not keep it stable. */
export type Stamp = readonly [inode: number, size: number, mtimeMicroseconds: number];

export function microseconds(milliseconds: number): number {
  return Math.floor(milliseconds * 1000);
}

export function stampOf(stats: Glance, stableInodes: boolean = true): Stamp {
  return [stableInodes ? stats.ino : 0, stats.size, microseconds(stats.mtimeMs)];
}

/** Many stamps are kept as three numbers each. */
export function stampAt(stamps: ArrayLike<number> | undefined, index: number): Stamp {
  return [stamps?.[3 * index] ?? 0, stamps?.[3 * index + 1] ?? 0, stamps?.[3 * index + 2] ?? 0];
}

/** No file has a negative size, so only the inode of such a stamp can match. */
export function setInodeOnly(stamps: Float64Array, index: number, inode: number): void {
  stamps[3 * index] = inode;
  stamps[3 * index + 1] = -1;
}

/** In memory that threads can share. */
export function roomForStamps(count: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(24 * count));
}

export function stampsOfInodes(inodes: Float64Array): Float64Array {
  const stamps = roomForStamps(inodes.length);
  inodes.forEach((inode, index) => void setInodeOnly(stamps, index, inode));
  return stamps;
}

export function isUnchanged(stats: Glance | undefined, stamp: Stamp): boolean {
  return (
    stats !== undefined &&
    (stamp[0] === 0 || stamp[0] === stats.ino) &&
    stamp[1] === stats.size &&
    stamp[2] === microseconds(stats.mtimeMs)
  );
}

/** How surely this is the stamped file: by inode, by size and time (all that FAT offers), by both, or not at all. */
export function likeness(stats: Glance, stamp: Stamp): number {
  return (stamp[0] === stats.ino ? 2 : 0) + (isUnchanged(stats, [0, stamp[1], stamp[2]]) ? 1 : 0);
}
