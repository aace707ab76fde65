import fs from 'node:fs';
import { convert, holdsSameContent } from '../codec/convert';
import { native } from '../fs/bytes';
import { openToRead, readLink, writeAt } from '../fs/disk';
import { bestEffort, fault } from '../fs/faults';
import { type Glance, glance } from '../fs/glance';
import { isUnchanged } from '../fs/stamp';
import { MIB } from '../limits';
import type { OutputOptions, WriteStep } from '../plan/steps';
import { isCodec } from '../settings';
import { modeFor, ownerFor, setAttributes } from './attributes';
import { changedFault } from './rename';

const { COPYFILE_EXCL, COPYFILE_FICLONE, COPYFILE_FICLONE_FORCE } = fs.constants;
/** A copy by the kernel cannot be interrupted, so larger files go in chunks. */
const IN_ONE_CALL_BYTES = 32 * MIB;
const BYTES_PER_BLOCK = 512;

export interface Writing {
  readonly output: OutputOptions;
  readonly lanes: number;
  advance(bytes: number): void;
}

/** Makes one output at `to`, which must not exist, with the source's attributes. */
export async function writeOutput(step: WriteStep, from: string, to: string, writing: Writing): Promise<void> {
  const { action, text } = step;
  if (action === 'symlink') return fs.symlinkSync(native(text ?? ''), native(to));
  if (action === 'link') return fs.linkSync(native(from), native(to));

  const source = unchangedSource(step, from);
  const owner = ownerFor(source);
  const times = [source.atimeMs, source.mtimeMs] as const;
  if (step.kind === 'symlink') {
    fs.symlinkSync(native(text ?? readLink(from)), native(to));
    return setAttributes(to, { owner, times });
  }

  const mode = modeFor(source, action, writing.output);
  const copied = !isCodec(action) && copyInKernel(from, to, source, mode);
  if (copied) writing.advance(source.size);
  else await stream(step, from, to, source, writing);
  unchangedSource(step, from);
  if (writing.output.verify && !(await holdsSameContent(action, from, to, { advance: () => writing.advance(0) }))) {
    throw fault('EVERIFY', 'the output, read back, differs from the source');
  }
  setAttributes(to, { mode: copied ? undefined : mode, owner, times });
}

function unchangedSource({ stamp }: WriteStep, from: string): Glance {
  const stats = glance(from);
  if (!isUnchanged(stats, stamp)) throw changedFault();
  return stats;
}

function isSparse({ blocks, size }: Glance): boolean {
  return size > MIB && blocks * BYTES_PER_BLOCK < size;
}

/** The kernel's copy has the source's mode from the start, which is only safe where the owner makes no difference. */
function copyInKernel(from: string, to: string, source: Glance, mode: number): boolean {
  const groupMatters = ((mode >> 3) & 7) !== (mode & 7) && source.gid !== process.getegid?.();
  if (mode !== (source.mode & 0o777) || groupMatters) return false;
  const copy = (flags: number): true => {
    fs.copyFileSync(native(from), native(to), COPYFILE_EXCL | flags);
    return true;
  };
  if (source.size <= IN_ONE_CALL_BYTES && !isSparse(source)) return copy(COPYFILE_FICLONE);
  return bestEffort(() => copy(COPYFILE_FICLONE_FORCE)) ?? false;
}

async function stream(
  { action }: WriteStep,
  from: string,
  to: string,
  source: Glance,
  writing: Writing,
): Promise<void> {
  const descriptor = openToRead(from);
  let output: number | undefined;
  try {
    const target = fs.openSync(native(to), 'wx', source.mode & 0o600);
    output = target;
    const hole = !isCodec(action) && isSparse(source) ? Buffer.alloc(MIB) : undefined;
    let length = 0;
    const write = (chunk: Buffer): void => {
      if (!hole?.equals(chunk)) writeAt(target, chunk, length);
      length += chunk.length;
    };
    await convert(action, {
      descriptor,
      size: source.size,
      level: writing.output.level,
      lanes: writing.lanes,
      advance: writing.advance,
      write,
    });
    if (hole) fs.ftruncateSync(target, length);
  } finally {
    fs.closeSync(descriptor);
    if (output !== undefined) fs.closeSync(output);
  }
}
