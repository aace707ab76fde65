import fs from 'node:fs';
import { native } from '../fs/bytes';
import { lstat, removeFile, removeFolderIfEmpty, stat } from '../fs/disk';
import { fault, hasCode } from '../fs/faults';
import { glance } from '../fs/glance';
import { WORKING_FOLDER } from '../fs/kernel';
import { nameOf, TEMPORARY_MARK, under } from '../fs/paths';
import { stampAt, stampOf } from '../fs/stamp';
import type { RenameRow, WriteRow } from '../plan/packed';
import type { AttributeStep, FolderStep, OutputOptions, RenameStep, WriteStep } from '../plan/steps';
import { setAttributes } from './attributes';
import { applyRename, completeRename, revertRename } from './rename';
import { writeOutput } from './write';
import { writeSmall } from './write-small';

/** What every thread knows about the phase in hand. The arrays are shared memory. */
export interface Context {
  readonly cwd: string;
  readonly output: OutputOptions;
  /** Whether an earlier process may have done part of the phase. */
  readonly recovering: boolean;
  readonly lanes: number;
  /** Whether the phase repays loading the native module. */
  readonly isLarge: boolean;
  /** Set to stop every thread. Absent in a rollback, which goes on as far as it can. */
  readonly stop: Int32Array | undefined;
  readonly bytes: BigInt64Array;
  /** For each step, whether it may have changed something. A rollback leaves the others alone. */
  readonly touched: Uint8Array;
  /** Three numbers for each rename step. */
  readonly stamps: Float64Array;
}

export interface Failure {
  readonly index: number;
  readonly code: string;
  readonly reason: string;
}

export const STOPPED: string = 'ESTOPPED';

export function isStopped({ stop }: Context): boolean {
  return stop !== undefined && Atomics.load(stop, 0) !== 0;
}

export const JOBS = {
  survey(step: RenameStep, index: number, { cwd, stamps }: Context): void {
    stamps.set(stampOf(glance(under(cwd, step.from))), 3 * index);
  },

  rename(step: RenameStep, index: number, { isLarge, cwd, recovering, stamps, touched }: Context): void {
    const [from, to] = [under(cwd, step.from), under(cwd, step.to)];
    if (recovering) {
      completeRename(step, stampAt(stamps, index), from, to);
      return;
    }
    touched[index] = 1;
    try {
      applyRename(step, from, to, isLarge);
    } catch (error) {
      // Another run may have done this very step, and that is not this one's to revert.
      if (hasCode(error, 'EEXIST', 'ENOENT')) touched[index] = 0;
      throw error;
    }
  },

  unrename(step: RenameStep, index: number, { cwd, recovering, stamps, touched }: Context): void {
    if (touched[index])
      revertRename(step, stampAt(stamps, index), under(cwd, step.from), under(cwd, step.to), recovering);
  },

  write(step: WriteStep, index: number, context: Context): Promise<void> | undefined {
    const { cwd, bytes, isLarge, lanes, output, recovering, touched } = context;
    const to = under(cwd, step.to);
    // An output from before a crash was never synced, and cannot be trusted.
    if (recovering) removeFile(to);
    touched[index] = 1;
    const from = under(cwd, step.from);
    const route = { action: step.action, from: WORKING_FOLDER, to: WORKING_FOLDER, options: output };
    const isWritten = isLarge && step.kind === 'file' && writeSmall(route, from, to, step.stamp);
    if (isWritten) return void Atomics.add(bytes, 0, BigInt(step.stamp[1]));
    const advance = (count: number): void => {
      Atomics.add(bytes, 0, BigInt(count));
      if (isStopped(context)) throw fault(STOPPED, 'the run was stopped');
    };
    return writeOutput(step, from, to, { output, lanes, advance });
  },

  unwrite(step: WriteStep, index: number, { cwd, touched }: Context): void {
    if (touched[index]) removeFile(under(cwd, step.to));
  },

  mkdir(step: FolderStep, index: number, { cwd, touched }: Context): void {
    const path = under(cwd, step.path);
    try {
      fs.mkdirSync(native(path), step.private ? 0o700 : 0o777);
      touched[index] = 1;
    } catch (error) {
      // Parallel jobs often want the same folder.
      if (!hasCode(error, 'EEXIST') || !stat(path)?.isDirectory()) throw error;
    }
  },

  unmkdir(step: FolderStep, index: number, { cwd, touched }: Context): void {
    const path = under(cwd, step.path);
    if (!touched[index]) return;
    removeFolderIfEmpty(path);
    // Someone else's files may keep a folder, but must not be left hidden under a temporary name.
    if (nameOf(path).startsWith(TEMPORARY_MARK) && lstat(path))
      throw fault('ENOTEMPTY', 'it holds files that the run did not make; move them out');
  },

  attributes(step: AttributeStep, index: number, { cwd, touched }: Context): void {
    touched[index] = 1;
    setAttributes(under(cwd, step.path), step);
  },

  unattributes(step: AttributeStep, index: number, { cwd, touched }: Context): void {
    const path = under(cwd, step.path);
    if (touched[index] && lstat(path)?.isDirectory()) setAttributes(path, { mode: step.before });
  },
};

export type Job = keyof typeof JOBS;
export type Step = FolderStep | WriteStep | RenameStep | AttributeStep;
export type Entry = Step | RenameRow | WriteRow;
