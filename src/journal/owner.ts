import fs from 'node:fs';
import { crc32 } from '../codec/crc32';
import { bestEffort, codeOf } from '../fs/faults';

/** The owner of a run that its process has given up. */
export const NOBODY: string = 'none';
export const HEARTBEAT_MS: number = 2000;
const SILENCE_MS = 60_000;

function procText(path: string): string {
  return bestEffort(() => fs.readFileSync(`/proc/${path}`, 'utf8')) ?? '';
}

function digest(text: string): string {
  return crc32(Buffer.from(text)).toString(36);
}

/** When a process started, in clock ticks, which tells it from a later one with its number. Linux only. */
function startOf(pid: string): string | undefined {
  const fields = procText(`${pid}/stat`).split(') ').at(-1)?.split(' ') ?? [];
  return fields[0] === 'Z' || fields[0] === 'X' ? 'dead' : fields[19];
}

let self: string | undefined;

/** This process as `PID_START_HOST_BOOT_NAMESPACE`. */
export function thisOwner(): string {
  if (self === undefined) {
    const host = procText('sys/kernel/hostname') || (require('node:os') as typeof import('node:os')).hostname();
    const namespace = bestEffort(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '';
    const place = [host, procText('sys/kernel/random/boot_id'), namespace].map(digest);
    self = [process.pid, startOf('self') ?? 0, ...place].join('_');
  }
  return self;
}

/** When in doubt, a run counts as live. `lastTouched` gives its journal's mtime. */
export function isAlive(owner: string, lastTouched: () => number): boolean {
  if (owner === NOBODY) return false;
  const [pid = '', start, host, boot, namespace] = owner.split('_');
  const [, , ownHost, ownBoot, ownNamespace] = thisOwner().split('_');
  if (host === ownHost && boot !== ownBoot) return false;
  // Another machine's or container's processes cannot be seen from here.
  if (host !== ownHost || namespace !== ownNamespace) return Date.now() - lastTouched() < SILENCE_MS;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  return (startOf(pid) ?? start) === start;
}
