/** Below this size the table is quicker than loading zlib. */
const ZLIB_FROM_BYTES = 64 * 1024;

let table: Int32Array | undefined;

export function crc32(bytes: Buffer, initial: number = 0): number {
  if (bytes.length >= ZLIB_FROM_BYTES) {
    const zlib = require('node:zlib') as typeof import('node:zlib');
    // Node has it from 20.15.
    if (typeof zlib.crc32 === 'function') return zlib.crc32(bytes, initial);
  }
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = ~initial;
  for (let index = 0; index < bytes.length; index++)
    crc = (crc >>> 8) ^ (table[(crc ^ (bytes[index] ?? 0)) & 0xff] ?? 0);
  return ~crc >>> 0;
}
