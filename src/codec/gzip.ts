import type { ZlibOptions } from 'node:zlib';
import { readAt } from '../fs/disk';
import { KIB, MIB } from '../limits';
import { crc32 } from './crc32';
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

/** Room for the whole output in one piece, even where the input does not shrink. */
function outputRoom(inputBytes: number): number {
  return inputBytes + (inputBytes >> 8) + 128;
}

/** Reused, as fresh memory for each of many files costs more than reading them. */
let wholeInput: Buffer | undefined;

export function gzipWhole(flow: Flow): void {
  const level = flow.level ?? DEFAULT_LEVEL;
  wholeInput ??= Buffer.allocUnsafeSlow(BLOCK_BYTES);
  const input = readAt(flow.descriptor, wholeInput.subarray(0, flow.size), 0);
  const output = loadZlib().gzipSync(input, { level, chunkSize: outputRoom(Math.ceil(input.length / USUAL_RATIO)) });
  header(level).copy(output, 0, 0, HEADER_BYTES);
  flow.write(output);
  flow.advance(input.length);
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
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(flow.size % 2 ** 32, 4);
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
