import fs from 'node:fs';
import { BLOCK_BYTES, gzipInPlace, roomForBlock } from '../codec/gzip';
import { removeFile } from '../fs/disk';
import { type FileCalls, fileCalls, O_CLOEXEC } from '../fs/file-calls';
import { type Glance, glance } from '../fs/glance';
import { type OpenFolder, survivesAsCString } from '../fs/kernel';
import { isUnchanged, microseconds, type Stamp } from '../fs/stamp';
import type { OutputOptions } from '../plan/steps';
import type { Action } from '../types';
import { modeFor, ownerFor, setAttributes } from './attributes';

const { O_CREAT, O_EXCL, O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const TO_READ = O_RDONLY | O_NONBLOCK | O_CLOEXEC;
const TO_CREATE = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
/** Two `struct timespec` in 32-bit words, of which the high ones stay 0. */
const times = new Uint32Array(8);

/** What the outputs of a row have in common. */
export interface Route {
  readonly action: Action;
  readonly from: OpenFolder;
  readonly to: OpenFolder;
  readonly options: OutputOptions;
}

/**
 * Makes the same output as `writeOutput` does, with the same checks, for a small copy or archive of a regular file.
 * Says whether it did. If not, it has left nothing behind, and the usual way does the step or says what is wrong.
 */
export function writeSmall({ action, from, to, options }: Route, name: string, newName: string, stamp: Stamp): boolean {
  const calls = fileCalls();
  const isSuited = action === 'copy' || action === 'move' || action === 'gzip';
  if (!calls || !isSuited || stamp[1] > BLOCK_BYTES || options.verify) return false;
  if (!survivesAsCString(name) || !survivesAsCString(newName)) return false;
  const source = glance(name, from);
  const input = isUnchanged(source, stamp) ? calls.openat(from.descriptor, name, TO_READ, 0) : -1;
  if (input < 0) return false;

  const mode = modeFor(source, action, options);
  const owner = ownerFor(source);
  const output = calls.openat(to.descriptor, newName, TO_CREATE, source.mode & 0o600);
  let isWhole = false;
  let hasAttributes = false;
  try {
    isWhole =
      output >= 0 &&
      (action === 'gzip'
        ? pack(calls, input, output, source.size, options)
        : copy(calls, input, output, source.size)) &&
      isUnchanged(glance(name, from), stamp);
    hasAttributes = isWhole && !owner && calls.fchmod(output, mode) === 0 && setTimes(calls, output, source);
  } finally {
    calls.close(input);
    if (output >= 0 && calls.close(output) < 0) isWhole = false;
  }
  if (!isWhole && output >= 0) removeFile(to.prefix + newName);
  if (isWhole && !hasAttributes)
    setAttributes(to.prefix + newName, { mode, owner, times: [source.atimeMs, source.mtimeMs] });
  return isWhole;
}

function copy(calls: FileCalls, input: number, output: number, size: number): boolean {
  // This one shares the blocks where the file system can, but does not cross to another.
  if (size === 0 || calls.copyFileRange(input, null, output, null, size, 0) === size) return true;
  const room = roomForBlock();
  return calls.pread(input, room, size, 0) === size && calls.pwrite(output, room, size, 0) === size;
}

function pack(calls: FileCalls, input: number, output: number, size: number, { level }: OutputOptions): boolean {
  const room = roomForBlock();
  if (calls.pread(input, room, size, 0) !== size) return false;
  const length = gzipInPlace(room, size, level);
  return calls.pwrite(output, room, length, 0) === length;
}

function setTimes(calls: FileCalls, output: number, { atimeMs, mtimeMs }: Glance): boolean {
  return putTime(0, atimeMs) && putTime(4, mtimeMs) && calls.futimens(output, times) === 0;
}

/** Says whether the time fits. */
function putTime(at: number, milliseconds: number): boolean {
  const whole = microseconds(milliseconds);
  const seconds = Math.floor(whole / 1e6);
  times[at] = seconds;
  times[at + 2] = (whole - seconds * 1e6) * 1000;
  return times[at] === seconds;
}
