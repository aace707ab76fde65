import addonPath from 'gmap:addon-path';
import { KIB } from '../limits';
import { decodeName } from './bytes';
import { type Kind, reading } from './disk';
import { bestEffort, fault } from './faults';

// Calls that Linux has and Node lacks. They cannot be had everywhere, so each caller has a way with Node's own too.

interface Calls {
  errno(): number;
  getdents64(descriptor: number, into: Buffer, length: number): number;
  renameat2(fromFolder: number, from: string, toFolder: number, to: string, flags: number): number;
  syncfs(descriptor: number): number;
}

const AT_FDCWD = -100;
const RENAME_NOREPLACE = 1;
/** The name is taken, or the file system, the kernel or a sandbox does not take the flag. */
const DECLINED = ['EEXIST', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'EPERM'];

// Offsets in a `linux_dirent64`, and the values of its type. See getdents(2).
const [RECORD_LENGTH, RECORD_TYPE, RECORD_NAME] = [16, 18, 19];
const [DT_UNKNOWN, DT_DIR, DT_REG, DT_LNK] = [0, 4, 8, 10];

let records: Buffer | undefined;
let calls: Calls | null | undefined;

function load(path: string): Calls {
  const addon = { exports: {} as Pick<typeof import('koffi'), 'errno' | 'load'> };
  process.dlopen(addon, path);
  const libc = addon.exports.load('libc.so.6');
  return {
    errno: addon.exports.errno,
    getdents64: libc.func('intptr_t getdents64(int, void *, size_t)'),
    renameat2: libc.func('int renameat2(int, const char *, int, const char *, unsigned int)'),
    syncfs: libc.func('int syncfs(int)'),
  };
}

function loaded(): Calls | null {
  const path = process.platform === 'linux' ? addonPath : undefined;
  if (calls === undefined) calls = (path && bestEffort(() => load(path))) || null;
  return calls;
}

/** A lone surrogate would not become its byte again, and a NUL would cut the path short. */
function survivesAsCString(path: string): boolean {
  return path.isWellFormed() && !path.includes('\0');
}

/** Renames in one step, and never replaces. Says whether it did; if not, nothing has changed. */
export function renameAtomically(from: string, to: string): boolean {
  const kernel = calls ?? loaded();
  if (!kernel || !survivesAsCString(from) || !survivesAsCString(to)) return false;
  if (kernel.renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) === 0) return true;
  const errno = kernel.errno();
  const known = (require('node:util') as typeof import('node:util')).getSystemErrorMap().get(-errno);
  const [code, words] = known ?? [`E${errno}`, 'system error'];
  if (DECLINED.includes(code)) return false;
  throw fault(code, `${code}: ${words}`);
}

/** Says whether every pending write to the descriptor's file system is now durable, or nothing without the call. */
export function syncFileSystem(descriptor: number): boolean | undefined {
  const kernel = loaded();
  return kernel ? kernel.syncfs(descriptor) === 0 : undefined;
}

type EntryTaker = (name: string, kind: Kind, inode: number) => void;

/** Lists a folder with the inode of each entry, which Node's leaves out. Says whether the listing is whole. */
export function readFolder(path: string, take: EntryTaker): boolean {
  const getdents64 = loaded()?.getdents64;
  if (!getdents64) return false;
  records ??= Buffer.allocUnsafeSlow(32 * KIB);
  const buffer = records;
  return reading(path, (descriptor) => {
    for (;;) {
      const length = getdents64(descriptor, buffer, buffer.length);
      if (length <= 0) return length === 0;
      if (!takeRecords(buffer, length, take)) return false;
    }
  });
}

/** Records are aligned to eight bytes, and the build has the module only for little-endian machines. */
function takeRecords(buffer: Buffer, length: number, take: EntryTaker): boolean {
  const view = new DataView(buffer.buffer, buffer.byteOffset, length);
  for (let at = 0; at < length; at += view.getUint16(at + RECORD_LENGTH, true)) {
    const type = view.getUint8(at + RECORD_TYPE);
    if (type === DT_UNKNOWN) return false;
    const start = at + RECORD_NAME;
    let end = start;
    let bits = 0;
    for (let byte = view.getUint8(end); byte !== 0; byte = view.getUint8(++end)) bits |= byte;
    const name = bits < 0x80 ? buffer.toString('latin1', start, end) : decodeName(buffer.subarray(start, end));
    if (type === DT_DIR && (name === '.' || name === '..')) continue;
    const kind = type === DT_REG ? 'file' : type === DT_DIR ? 'folder' : type === DT_LNK ? 'symlink' : 'special';
    take(name, kind, view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32);
  }
  return true;
}
