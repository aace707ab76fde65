import fs from 'node:fs';
import { withSlashes } from './paths';

/** The home folder of the named user, or of the current one. */
export function homeOf(user?: string): string | undefined {
  const os = require('node:os') as typeof import('node:os');
  try {
    if (user === undefined) return withSlashes(os.homedir()) || undefined;
    const listed = passwordEntry(user)?.split(':')[5];
    return listed ?? (os.userInfo().username === user ? withSlashes(os.userInfo().homedir) : undefined);
  } catch {
    // A container may run under a user ID that has no entry.
    return undefined;
  }
}

function passwordEntry(user: string): string | undefined {
  const isEntry = (line: string): boolean => line.startsWith(`${user}:`);
  const local = fs.existsSync('/etc/passwd') ? fs.readFileSync('/etc/passwd', 'utf8').split('\n').find(isEntry) : '';
  if (local) return local;
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  return spawnSync('getent', ['passwd', user], { encoding: 'utf8' }).stdout?.split('\n').find(isEntry);
}
