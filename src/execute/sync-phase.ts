import { hasPrefix, prefixOf, under } from '../fs/paths';
import { syncAll } from '../fs/sync';
import { countSteps, type PackedPhase, unpackSteps, type WriteRow } from '../plan/packed';
import type { WriteStep } from '../plan/steps';

export function writesContent(entry: WriteStep | WriteRow): boolean {
  return !('text' in entry) && entry.action !== 'link';
}

/** Makes a phase, or its reversal, durable. Only then may the journal move on. */
export function syncPhase(
  cwd: string,
  phase: PackedPhase,
  forwards: boolean,
  pause: () => Promise<void>,
): Promise<void> {
  const folders = new Set<string>();
  let last: string | undefined;
  const changed = (path: string): void => {
    if (last !== undefined && hasPrefix(path, last)) return;
    last = prefixOf(path);
    folders.add(under(cwd, last));
  };
  if (phase.do === 'mkdir') for (const { path } of phase.steps) changed(path);
  if (phase.do === 'attributes') for (const { path } of phase.steps) changed(`${path}/`);
  if (phase.do === 'write' || phase.do === 'rename') for (const { to } of phase.steps) changed(to);
  if (phase.do === 'rename') for (const { from } of phase.steps) changed(from);
  const written = phase.do === 'write' && forwards ? phase.steps.filter(writesContent) : [];
  function* paths(): Generator<string> {
    for (const { to } of unpackSteps(written)) yield under(cwd, to);
  }
  return syncAll({ length: countSteps(written), [Symbol.iterator]: paths }, folders, pause);
}
