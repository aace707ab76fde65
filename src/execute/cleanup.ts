import fs from 'node:fs';
import { nextTurn } from '../codec/flow';
import { native } from '../fs/bytes';
import { lstat, removeFile, removeFolderIfEmpty } from '../fs/disk';
import { hasCode, reasonOf, tolerating } from '../fs/faults';
import { prefixOf, under } from '../fs/paths';
import { isUnchanged, stampOf } from '../fs/stamp';
import { syncAll } from '../fs/sync';
import type { Journal } from '../journal/journal';
import { keepingOf } from '../journal/retention';
import type { PackedTransaction } from '../plan/packed';
import type { Discard } from '../plan/steps';
import { quoted } from '../text/escape';
import { writeOutput } from './write';

/** The state folder cannot take the file. On the last try the run then goes on as it would without a journal. */
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EROFS', 'EACCES', 'EPERM', 'ENOTDIR', 'EXDEV'];
const FILES_PER_TURN = 256;

/**
 * Lets go of what a committed transaction set aside: into the state folder where undo needs it, else for good.
 * It can be repeated from any point.
 */
export async function cleanUp(
  transaction: PackedTransaction,
  journal: Journal | undefined,
  warn: (message: string) => void,
  isLastTry: boolean,
): Promise<void> {
  const { cwd, discards, prunes } = transaction;
  const { kept } = keepingOf(journal ? discards : []);
  const keptFolder = journal?.store.keptFolder(journal.id) ?? '';
  const copies: string[] = [];
  const doomed: [path: string, discard: Discard][] = [];
  let refusal: unknown;

  for (const [index, discard] of discards.entries()) {
    if (index % FILES_PER_TURN === 0) await nextTurn();
    const path = under(cwd, discard.path);
    const stats = lstat(path);
    if (!stats) continue;
    try {
      if (kept.has(index)) {
        journal?.store.prepare(keptFolder);
        const copy = `${keptFolder}/${index}`;
        if (await keep(path, copy, discard, stats)) continue;
        if (discard.kind === 'file') copies.push(copy);
      }
    } catch (error) {
      if (!isLastTry || !hasCode(error, ...NO_ROOM)) throw error;
      refusal = error;
    }
    doomed.push([path, discard]);
  }
  if (refusal) warn(`cannot keep replaced or removed files: ${reasonOf(refusal)}; this run cannot be undone whole`);
  if (kept.size > 0) await syncAll(copies, new Set([`${keptFolder}/`]), nextTurn);

  for (const [path, { stamp }] of doomed) {
    // A program that still has the file open may have written to it.
    if (isUnchanged(lstat(path), stamp)) removeFile(path);
    else warn(`a file changed while it was being removed, and is left as ${quoted(path)}`);
  }
  for (const { path } of prunes) removeFolderIfEmpty(under(cwd, path));
  await syncAll([], new Set([...discards, ...prunes].map(({ path }) => prefixOf(under(cwd, path)))), nextTurn);
}

/** Says whether the file has been moved. If not it has been copied, and may go once the copy is synced. */
async function keep(path: string, copy: string, { kind }: Discard, stats: fs.Stats): Promise<boolean> {
  if (tolerating(kind === 'special' ? [] : ['EXDEV'], () => fs.renameSync(native(path), copy))) return true;
  removeFile(copy);
  try {
    const step = { action: 'move', from: path, to: copy, kind, stamp: stampOf(stats), pair: 0 } as const;
    await writeOutput(step, path, copy, { output: {}, lanes: 1, advance: () => {} });
    return false;
  } catch (error) {
    removeFile(copy);
    throw error;
  }
}
