import { fault } from './faults';
import { ifLoaded, loadNativeModule } from './native-module';

// System calls that Linux has and Node lacks.

interface Calls {
  errno(): number;
  getdents64(descriptor: number, into: Buffer, length: number): number;
  renameat2(fromFolder: number, from: string, toFolder: number, to: string, flags: number): number;
  statx(folder: number, path: string, flags: number, mask: number, into: Uint32Array): number;
  syncfs(descriptor: number): number;
}

/** Where a call's path starts: a descriptor, and the same as a prefix for calls that take none. */
export interface OpenFolder {
  readonly descriptor: number;
  readonly prefix: string;
}

const AT_FDCWD = -100;
export const WORKING_FOLDER: OpenFolder = { descriptor: AT_FDCWD, prefix: '' };
const AT_SYMLINK_NOFOLLOW = 0x100;
const STATX_BASIC_STATS = 0x7ff;
const RENAME_NOREPLACE = 1;
/** The name is taken, or the file system, the kernel or a sandbox does not take the flag. */
const DECLINED = ['EEXIST', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'EPERM'];

const callsIfLoaded = ifLoaded((module): Calls => {
  const libc = module.load('libc.so.6');
  return {
    errno: module.errno,
    getdents64: libc.func('intptr_t getdents64(int, void *, size_t)'),
    renameat2: libc.func('int renameat2(int, const char *, int, const char *, unsigned int)'),
    statx: libc.func('int statx(int, const char *, int, unsigned int, void *)'),
    syncfs: libc.func('int syncfs(int)'),
  };
});

function loaded(): Calls | undefined {
  loadNativeModule();
  return callsIfLoaded();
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

/** Fills a `struct statx` for the entry itself, and says whether it did. This alone never loads the module. */
export function readStatus(folder: OpenFolder, path: string, into: Uint32Array): boolean {
  const kernel = survivesAsCString(path) ? callsIfLoaded() : undefined;
  return kernel?.statx(folder.descriptor, path, AT_SYMLINK_NOFOLLOW, STATX_BASIC_STATS, into) === 0;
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
