import fs from 'node:fs';
import { native } from './bytes';
import { type OpenFolder, readStatus, WORKING_FOLDER } from './kernel';

/** What a run needs to know of each of many files. Node's own stats cost more to build than to ask for. */
export type Glance = Pick<fs.Stats, 'atimeMs' | 'blocks' | 'dev' | 'gid' | 'ino' | 'mode' | 'mtimeMs' | 'size' | 'uid'>;

// Places in a `struct statx`, counted in 32-bit words; see statx(2).
const [UID, GID, MODE, INODE, SIZE, BLOCKS, ATIME, MTIME, MAJOR, MINOR] = [5, 6, 7, 8, 10, 12, 16, 28, 34, 35];
const status = new Uint32Array(64);
const { S_IFMT, S_IFREG } = fs.constants;

function word(at: number): number {
  return status[at] ?? 0;
}

function twoWords(at: number): number {
  return word(at) + word(at + 1) * 2 ** 32;
}

function milliseconds(at: number): number {
  return word(at) * 1000 + word(at + 2) / 1e6;
}

/** Gives the very numbers that `lstat` does, and leaves errors and unusual values to it. */
export function glance(path: string, folder: OpenFolder = WORKING_FOLDER): Glance {
  const isUsual =
    readStatus(folder, path, status) &&
    word(ATIME + 1) === 0 &&
    word(MTIME + 1) === 0 &&
    word(MAJOR) < 0x800 &&
    word(MINOR) < 0x100000;
  if (!isUsual) return fs.lstatSync(native(folder.prefix + path));
  return {
    atimeMs: milliseconds(ATIME),
    blocks: twoWords(BLOCKS),
    // As makedev(3) puts them together.
    dev: (word(MINOR) >> 8) * 2 ** 20 + (word(MAJOR) << 8) + (word(MINOR) & 0xff),
    gid: word(GID),
    ino: twoWords(INODE),
    mode: word(MODE) & 0xffff,
    mtimeMs: milliseconds(MTIME),
    size: twoWords(SIZE),
    uid: word(UID),
  };
}

export function isRegular({ mode }: Glance): boolean {
  return (mode & S_IFMT) === S_IFREG;
}
