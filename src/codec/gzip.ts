import type { ZlibOptions } from 'node:zlib';
import { readAt } from '../fs/disk';
import { KIB, MIB } from '../limits';
import { crc32 } from './crc32';
import { directDeflate } from './direct-deflate';
import { type Flow, loadZlib, release } from './flow';

// Changing a block's size, or how it is primed, changes the bytes that users' checksums rely on.
export const BLOCK_BYTES: number = MIB;
const WINDOW_BYTES = 32 * KIB;
const DEFAULT_LEVEL = 6;
const HEADER_BYTES = 10;
const UNIX = 3;
/** Text shrinks by more than this. Other output merely comes in several pieces. */
const USUAL_RATIO = 3;

/** No name, no time, and the same system code everywhere. */
function header(level: number): Buffer {
  return Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, level === 9 ? 2 : level === 1 ? 4 : 0, UNIX);
}

/** Gives the offset after it. */
function writeTrailer(into: Buffer, offset: number, crc: number, size: number): number {
  return into.writeUInt32LE(size % 2 ** 32, into.writeUInt32LE(crc, offset));
}

/** Room for the whole output in one piece, even where the input does not shrink. */
function outputRoom(inputBytes: number): number {
  return inputBytes + (inputBytes >> 8) + 128;
}

let room: Buffer | undefined;

/** Holds a block, or what it is packed to. Reused, as fresh memory for each of many files costs more than reading them. */
export function roomForBlock(): Buffer {
  room ??= Buffer.allocUnsafeSlow(outputRoom(BLOCK_BYTES));
  return room;
}

/** Replaces the first `size` bytes with their archive, and gives its length. */
export function gzipInPlace(bytes: Buffer, size: number, level: number = DEFAULT_LEVEL): number {
  const input = bytes.subarray(0, size);
  const crc = crc32(input);
  const deflated =
    directDeflate()?.(input, level) ??
    loadZlib().deflateRawSync(input, { level, chunkSize: outputRoom(Math.ceil(size / USUAL_RATIO)) });
  bytes.set(header(level));
  bytes.set(deflated, HEADER_BYTES);
  return writeTrailer(bytes, HEADER_BYTES + deflated.length, crc, size);
}

export function gzipWhole(flow: Flow): void {
  const bytes = roomForBlock();
  const size = readAt(flow.descriptor, bytes.subarray(0, flow.size), 0).length;
  flow.write(bytes.subarray(0, gzipInPlace(bytes, size, flow.level)));
  flow.advance(size);
}

/**
 * Deflates blocks side by side. Each is primed with the input before it and ends on a byte boundary,
 * so that in a row they are one deflate stream, and so one gzip member.
 */
export async function gzipBlocks(flow: Flow): Promise<void> {
  const { Z_FINISH, Z_SYNC_FLUSH } = loadZlib().constants;
  const level = flow.level ?? DEFAULT_LEVEL;
  const lanes = flow.lanes ?? 1;
  const running: { buffer: Buffer; bytes: number; output: Promise<Buffer[]> }[] = [];
  const drainOldest = async (): Promise<Buffer | undefined> => {
    const block = running.shift();
    if (!block) return undefined;
    const pieces = await block.output;
    for (const piece of pieces) flow.write(piece);
    for (const piece of pieces) release(piece);
    flow.advance(block.bytes);
    return block.buffer;
  };

  flow.write(header(level));
  let crc = 0;
  for (let start = 0; start < flow.size; start += BLOCK_BYTES) {
    // Blocks end out of turn, so the lanes need a backlog to stay busy.
    const spare =
      running.length >= (lanes > 1 ? Math.min(2 * lanes + 2, lanes + 8) : 1) ? await drainOldest() : undefined;
    const buffer = spare ?? Buffer.allocUnsafe(WINDOW_BYTES + BLOCK_BYTES);
    const primer = Math.min(start, WINDOW_BYTES);
    const bytes = Math.min(BLOCK_BYTES, flow.size - start);
    const input = readAt(flow.descriptor, buffer.subarray(0, primer + bytes), start - primer).subarray(primer);
    const output = deflate(input, {
      level,
      chunkSize: outputRoom(bytes),
      flush: start + bytes === flow.size ? Z_FINISH : Z_SYNC_FLUSH,
      ...(primer > 0 && { dictionary: buffer.subarray(0, primer) }),
    });
    running.push({ buffer, bytes, output });
    crc = crc32(input, crc);
  }
  while (running.length > 0) await drainOldest();

  const trailer = Buffer.alloc(8);
  writeTrailer(trailer, 0, crc, flow.size);
  flow.write(trailer);
}

function deflate(input: Buffer, options: ZlibOptions): Promise<Buffer[]> {
  const output = new Promise<Buffer[]>((resolve, reject) => {
    const pieces: Buffer[] = [];
    const stream = loadZlib().createDeflateRaw(options);
    stream.on('error', reject).on('data', (piece: Buffer) => pieces.push(piece));
    // Ending the stream would flush once more, on a second trip through the queue of zlib's threads.
    stream.write(input, (error) => {
      if (error) return reject(error);
      while (stream.read() !== null);
      stream.destroy();
      resolve(pieces);
    });
  });
  // After a failure the blocks still running are never awaited.
  output.catch(() => {});
  return output;
}
