import addonPath from 'gmap:addon-path';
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
  if (calls !== undefined) return calls;
  const path = process.platform === 'linux' ? addonPath : undefined;
  calls = (path && bestEffort(() => load(path))) || null;
  return calls;
}

export function hasKernelCalls(): boolean {
  return loaded() !== null;
}

/** A lone surrogate would not become its byte again, and a NUL would cut the path short. */
export function survivesAsCString(path: string): boolean {
  return path.isWellFormed() && !path.includes('\0');
}

/** Renames in one step, and never replaces. Says whether it did; if not, nothing has changed. */
export function renameAtomically(from: string, to: string): boolean {
  return survivesAsCString(from) && survivesAsCString(to) && renameBetween(AT_FDCWD, from, AT_FDCWD, to);
}

/** The same between two open folders, for names that are known to survive as C strings. */
export function renameBetween(fromFolder: number, from: string, toFolder: number, to: string): boolean {
  const kernel = loaded();
  if (!kernel) return false;
  if (kernel.renameat2(fromFolder, from, toFolder, to, RENAME_NOREPLACE) === 0) return true;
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

/** Reads a folder's next records into the buffer. Gives their length, which is 0 at the end and -1 on failure. */
export function readFolderRecords(descriptor: number, into: Buffer): number {
  return loaded()?.getdents64(descriptor, into, into.length) ?? -1;
}
