import { KIB } from '../limits';
import { decodeName } from './bytes';
import { type Kind, reading } from './disk';
import { readFolderRecords } from './kernel';

// Offsets in a `linux_dirent64`, and values of its type; see getdents(2). The native module is only built into gmap
// on little-endian machines.
const [LENGTH, TYPE, NAME] = [16, 18, 19];
const [DT_UNKNOWN, DT_DIR, DT_REG, DT_LNK] = [0, 4, 8, 10];
const ALIGNMENT = 8;
const SHORTEST_RECORD = 24;
const LEAST_ROOM = 32 * KIB;
/** A sort key is the low bits of an inode, above the place of its record. */
const [INODES, PLACES] = [2 ** 24, 2 ** 28];

let spare: Buffer | undefined;

/**
 * Lists a folder with each entry's inode, which Node leaves out, and says whether that could be done. The order is
 * that of the inodes: files are often made in the order of their names, which then leaves little to sort.
 */
export function readFolder(path: string, take: (name: string, kind: Kind, inode: number) => void): boolean {
  const records = reading(path, allRecords);
  if (!records) return false;
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  const keys = new Float64Array(Math.floor(records.length / SHORTEST_RECORD));
  let count = 0;
  for (let at = 0; at < records.length; at += view.getUint16(at + LENGTH, true))
    keys[count++] = (view.getUint32(at, true) % INODES) * PLACES + at / ALIGNMENT;
  keys.subarray(0, count).sort();

  for (let index = 0; index < count; index++) {
    const key = keys[index] ?? 0;
    const at = (key - Math.floor(key / PLACES) * PLACES) * ALIGNMENT;
    const type = view.getUint8(at + TYPE);
    if (type === DT_UNKNOWN) return false;
    const name = nameAt(records, at + NAME);
    if (type === DT_DIR && (name === '.' || name === '..')) continue;
    const kind = type === DT_REG ? 'file' : type === DT_DIR ? 'folder' : type === DT_LNK ? 'symlink' : 'special';
    take(name, kind, view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32);
  }
  return true;
}

/** Valid until the next call. */
function allRecords(descriptor: number): Buffer | undefined {
  spare ??= Buffer.allocUnsafeSlow(4 * LEAST_ROOM);
  let buffer = spare;
  for (let length = 0; length < PLACES * ALIGNMENT; ) {
    if (buffer.length - length < LEAST_ROOM) {
      // Only the pages that are used cost anything.
      const larger = Buffer.allocUnsafeSlow(16 * buffer.length);
      buffer.copy(larger, 0, 0, length);
      buffer = larger;
    }
    const count = readFolderRecords(descriptor, buffer.subarray(length, length + LEAST_ROOM));
    if (count <= 0) return count === 0 ? buffer.subarray(0, length) : undefined;
    length += count;
  }
  return undefined;
}

function nameAt(records: Buffer, start: number): string {
  let end = start;
  let bits = 0;
  for (let byte = records[end]; byte; byte = records[++end]) bits |= byte;
  return bits < 0x80 ? records.toString('latin1', start, end) : decodeName(records.subarray(start, end));
}
