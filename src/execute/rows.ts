import fs from 'node:fs';
import { hasCode } from '../fs/faults';
import { fileCalls, O_CLOEXEC, O_PATH } from '../fs/file-calls';
import { type OpenFolder, renameBetween, survivesAsCString, WORKING_FOLDER } from '../fs/kernel';
import { under } from '../fs/paths';
import { stampAt } from '../fs/stamp';
import type { RenameRow, WriteRow } from '../plan/packed';
import type { Context } from './jobs';
import { writeSmall } from './write-small';

const TO_NAME_FOLDER = O_PATH | O_CLOEXEC | fs.constants.O_DIRECTORY;

/** How many files were done, and the error of the next one if it failed. */
type Reach = readonly [done: number, error?: unknown];

/**
 * Works by descriptors of the row's two folders, which spares the kernel their paths. It stops at the first file that
 * this way does not suit, and leaves the rest to be done as single steps. `first` is the number of the row's first step.
 */
export function runRow(row: RenameRow | WriteRow, first: number, context: Context): Reach {
  const calls = fileCalls();
  const [fromPrefix, toPrefix] = [under(context.cwd, row.from), under(context.cwd, row.to)];
  if (!calls || ![fromPrefix, toPrefix, row.names, row.newNames].every(survivesAsCString)) return [0];
  const open = (prefix: string): OpenFolder => ({
    descriptor: calls.openat(WORKING_FOLDER.descriptor, prefix || '.', TO_NAME_FOLDER, 0),
    prefix,
  });
  const from = open(fromPrefix);
  const to = toPrefix === fromPrefix ? from : open(toPrefix);
  try {
    if (from.descriptor < 0 || to.descriptor < 0) return [0];
    return 'action' in row ? writeEach(row, from, to, first, context) : renameEach(row, from, to, first, context);
  } finally {
    if (from.descriptor >= 0) calls.close(from.descriptor);
    if (to.descriptor >= 0 && to !== from) calls.close(to.descriptor);
  }
}

function renameEach(row: RenameRow, from: OpenFolder, to: OpenFolder, first: number, { touched }: Context): Reach {
  const [names, newNames] = [row.names.split('/'), row.newNames.split('/')];
  let done = 0;
  try {
    for (; done < row.count; done++) {
      touched[first + done] = 1;
      if (!renameBetween(from.descriptor, names[done] ?? '', to.descriptor, newNames[done] ?? '')) break;
    }
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) return [done, error];
  }
  if (done < row.count) touched[first + done] = 0;
  return [done];
}

function writeEach(row: WriteRow, from: OpenFolder, to: OpenFolder, first: number, context: Context): Reach {
  const [names, newNames] = [row.names.split('/'), row.newNames.split('/')];
  const route = { action: row.action, from, to, options: context.output };
  let done = 0;
  let bytes = 0;
  try {
    for (; done < row.count; done++) {
      const stamp = stampAt(row.stamps, done);
      context.touched[first + done] = 1;
      if (!writeSmall(route, names[done] ?? '', newNames[done] ?? '', stamp)) break;
      bytes += stamp[1];
    }
  } catch (error) {
    return [done, error];
  }
  Atomics.add(context.bytes, 0, BigInt(bytes));
  return [done];
}
