import { decodeName, encodeName } from './bytes';
import { fault, reasonOf } from './faults';

/** Runs git in a folder. File names go through standard input and output only. */
export function git(folder: string, args: readonly string[], input: string = ''): string {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const result = spawnSync('git', args, { cwd: folder, input: encodeName(input), maxBuffer: Infinity });
  if (result.error && result.status === null) throw fault('EGIT', `git cannot be run: ${reasonOf(result.error)}`);
  if (result.status !== 0) throw fault('EGIT', `git says: ${result.stderr.toString().split('\n')[0]}`);
  return decodeName(result.stdout);
}

export interface IndexEntry {
  readonly path: string;
  /** The mode and the object ID. */
  readonly entry: string;
  readonly isMerged: boolean;
}

export function indexEntries(repository: string): IndexEntry[] {
  const listing = git(repository, ['ls-files', '--stage', '-z']);
  return [...listing.matchAll(/(\d+ \w+) (\d)\t([^\0]*)\0/g)].map(([, entry = '', stage, path = '']) => {
    return { path, entry, isMerged: stage === '0' };
  });
}
