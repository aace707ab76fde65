import { ifLoaded } from './native-module';

/** The C library's own calls on open files, which cost a fraction of Node's. Each gives -1 on failure. */
export interface FileCalls {
  close(descriptor: number): number;
  copyFileRange(from: number, fromOffset: null, to: number, toOffset: null, length: number, flags: 0): number;
  fchmod(descriptor: number, mode: number): number;
  /** Takes two `struct timespec`. */
  futimens(descriptor: number, times: Uint32Array): number;
  openat(folder: number, path: string, flags: number, mode: number): number;
  pread(descriptor: number, into: Buffer, length: number, position: number): number;
  pwrite(descriptor: number, bytes: Buffer, length: number, position: number): number;
}

export const O_CLOEXEC: number = 0o2000000;
/** For a descriptor that only names a place, and so needs no right to read it. */
export const O_PATH: number = 0o10000000;

export const fileCalls: () => FileCalls | undefined = ifLoaded((module) => {
  const libc = module.load('libc.so.6');
  return {
    close: libc.func('int close(int)'),
    copyFileRange: libc.func('intptr_t copy_file_range(int, void *, int, void *, size_t, unsigned int)'),
    fchmod: libc.func('int fchmod(int, unsigned int)'),
    futimens: libc.func('int futimens(int, const void *)'),
    openat: libc.func('int openat(int, const char *, int, unsigned int)'),
    pread: libc.func('intptr_t pread(int, void *, size_t, int64_t)'),
    pwrite: libc.func('intptr_t pwrite(int, const void *, size_t, int64_t)'),
  };
});
