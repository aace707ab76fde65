import fs from 'node:fs';
import { native } from '../fs/bytes';
import { bestEffort, hasCode } from '../fs/faults';
import { hasKernelCalls, renameBetween, survivesAsCString } from '../fs/kernel';
import { under } from '../fs/paths';
import type { RenameRow } from '../plan/packed';

/** Linux's flag for a descriptor that only names a place, and so needs no right to read it. */
const O_PATH = 0o10000000;

/** How many files were renamed, and the error of the next one if it failed. */
type Reach = readonly [done: number, error?: unknown];

/**
 * Renames by descriptors of the two folders, which spares the kernel their paths. It stops at the first file that
 * this way does not suit, and leaves the rest to be done as single steps. `touched` begins at the row's first file.
 */
export function renameRow(row: RenameRow, cwd: string, touched: Uint8Array): Reach {
  if (!hasKernelCalls() || !survivesAsCString(row.names) || !survivesAsCString(row.newNames)) return [0];
  const open = (prefix: string): number | undefined =>
    bestEffort(() => fs.openSync(native(under(cwd, prefix) || '.'), O_PATH | fs.constants.O_DIRECTORY));
  const from = open(row.from);
  const to = row.to === row.from ? from : open(row.to);
  try {
    return from === undefined || to === undefined ? [0] : renameEach(row, from, to, touched);
  } finally {
    for (const descriptor of new Set([from, to]))
      if (descriptor !== undefined) bestEffort(() => fs.closeSync(descriptor));
  }
}

function renameEach(row: RenameRow, from: number, to: number, touched: Uint8Array): Reach {
  const [names, newNames] = [row.names.split('/'), row.newNames.split('/')];
  let done = 0;
  try {
    for (; done < row.count; done++) {
      touched[done] = 1;
      if (!renameBetween(from, names[done] ?? '', to, newNames[done] ?? '')) break;
    }
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) return [done, error];
  }
  if (done < row.count) touched[done] = 0;
  return [done];
}
