import fs from 'node:fs';
import { chunksOf, openToRead, readAt } from '../fs/disk';
import { fault, hasCode } from '../fs/faults';
import { MIB } from '../limits';
import type { Action } from '../types';
import { type Flow, nextTurn } from './flow';
import { BLOCK_BYTES, gzipBlocks, gzipWhole } from './gzip';
import { brotli, unpack } from './streams';

/** Streams what the action makes of a file's content. */
export async function convert(action: Action, flow: Flow): Promise<void> {
  if (action === 'gzip') return flow.size <= BLOCK_BYTES ? gzipWhole(flow) : gzipBlocks(flow);
  if (action === 'brotli') return brotli(flow);
  if (action === 'gunzip' || action === 'unbrotli') return unpack(action === 'gunzip' ? 'gzip' : 'Brotli', flow);
  for (const chunk of chunksOf(flow.descriptor, Math.min(MIB, flow.size + 1))) {
    flow.write(chunk);
    flow.advance(chunk.length);
    if (chunk.length === MIB) await nextTurn();
  }
}

type Tuning = Partial<Pick<Flow, 'level' | 'lanes' | 'advance'>>;

/** Whether the action, applied to the source, gives exactly the bytes of the other file. */
export async function gives(action: Action, source: string, other: string, tuning: Tuning = {}): Promise<boolean> {
  const descriptors: number[] = [];
  const open = (path: string): [descriptor: number, size: number] => {
    const descriptor = openToRead(path);
    descriptors.push(descriptor);
    return [descriptor, fs.fstatSync(descriptor).size];
  };
  try {
    const [descriptor, size] = open(source);
    const [expected, expectedSize] = open(other);
    let compared = 0;
    let scratch = Buffer.alloc(0);
    const write = (chunk: Buffer): void => {
      if (scratch.length < chunk.length) scratch = Buffer.allocUnsafe(chunk.length);
      if (!chunk.equals(readAt(expected, scratch.subarray(0, chunk.length), compared))) throw fault('EDIFFERS', '');
      compared += chunk.length;
    };
    await convert(action, { advance: () => {}, ...tuning, descriptor, size, write });
    return compared === expectedSize;
  } catch (error) {
    if (hasCode(error, 'EDIFFERS', 'ECORRUPT')) return false;
    throw error;
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  }
}

/** Whether the output holds the source's content, by unpacking whichever of the two is packed. */
export function holdsSameContent(action: Action, source: string, output: string, tuning?: Tuning): Promise<boolean> {
  if (action === 'gzip') return gives('gunzip', output, source, tuning);
  if (action === 'brotli') return gives('unbrotli', output, source, tuning);
  return gives(action, source, output, tuning);
}
