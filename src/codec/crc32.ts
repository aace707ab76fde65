import { loadZlib } from './flow';

/** For this much in all, the table is quicker than loading zlib. */
const ZLIB_FROM_BYTES = 32 * 1024;

// Four bits at a time: filling the usual table for eight takes longer than a small run's checksums.
const NIBBLES = Array.from({ length: 16 }, (_, nibble) => {
  let remainder = nibble;
  for (let bit = 0; bit < 4; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

let bytesSoFar = 0;

export function crc32(bytes: Buffer, initial: number = 0): number {
  bytesSoFar += bytes.length;
  if (bytesSoFar >= ZLIB_FROM_BYTES) {
    const zlib = loadZlib();
    // Node has it from 20.15.
    if (typeof zlib.crc32 === 'function') return zlib.crc32(bytes, initial);
  }
  let crc = ~initial;
  for (let index = 0; index < bytes.length; index++) {
    crc ^= bytes[index] ?? 0;
    crc = (crc >>> 4) ^ (NIBBLES[crc & 0xf] ?? 0);
    crc = (crc >>> 4) ^ (NIBBLES[crc & 0xf] ?? 0);
  }
  return ~crc >>> 0;
}
