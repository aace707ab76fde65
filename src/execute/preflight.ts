import { lstat } from '../fs/disk';
import { shortened, under } from '../fs/paths';
import { isUnchanged, likeness, stampAt } from '../fs/stamp';
import type { Recorded } from '../journal/read';
import type { Change } from '../plan/effects';
import { Overlay } from '../plan/overlay';
import type { RenameStep, WriteStep } from '../plan/steps';
import { quoted } from '../text/escape';
import type { Conflict } from '../types';
import { progressOf } from './rename';
import { whyNotSpare } from './spare';

// The world goes on between a crash and its recovery. These play the recovery on paper, so that a refusal changes nothing.

function conflict(kind: Conflict['kind'], { from, to }: RenameStep | WriteStep, message: string): Conflict {
  return { kind, from: [from], to, message };
}

function inTheWay(step: RenameStep, path: string): Conflict {
  return conflict(
    'exists',
    step,
    `${quoted(path)} has appeared since the run was interrupted; move it away, then try again`,
  );
}

export function conflictsAhead({ transaction, at, stamps }: Recorded): Conflict[] {
  const overlay = new Overlay(transaction.cwd);
  const conflicts: Conflict[] = [];
  const real = (path: string): string | undefined => overlay.at(path)?.origin;
  const statsOf = (path: string): ReturnType<typeof lstat> => lstat(real(path) ?? '');
  const exists = (path: string): boolean =>
    overlay.at(path) !== undefined && (real(path) === undefined || statsOf(path) !== undefined);
  const stale = (step: RenameStep | WriteStep): Conflict =>
    conflict(
      'stale',
      step,
      `${quoted(step.from)} is gone or has changed since the run began; revert the run with gmap --undo`,
    );

  for (const [index, phase] of transaction.phases.entries()) {
    if (index < at) continue;
    if (phase.do === 'mkdir') for (const { path } of phase.steps) if (!exists(path)) overlay.create(path);
    for (const step of phase.do === 'write' ? phase.steps : []) {
      if (step.action !== 'symlink' && !isUnchanged(statsOf(step.from), step.stamp)) conflicts.push(stale(step));
      overlay.create(step.to);
    }
    for (const [number, step] of phase.do === 'rename' ? phase.steps.entries() : []) {
      const progress =
        index === at ? progressOf(step, stampAt(stamps.get(at), number), real(step.from), real(step.to)) : 'pending';
      if (progress === 'done' || (progress === 'gone' && step.role === 'aside')) continue;
      if (!exists(step.from) || (step.guard && !isUnchanged(statsOf(step.from), step.guard)))
        conflicts.push(stale(step));
      else if (progress !== 'linked' && exists(step.to)) conflicts.push(inTheWay(step, step.to));
      overlay.move(step.from, step.to);
    }
  }
  return conflicts;
}

export interface WayBack {
  readonly conflicts: Conflict[];
  /** Files that the run has moved and that are nowhere to be found. */
  readonly missing: string[];
  /** Files that are not at their old path, with where they are now. */
  readonly displaced: Change[];
}

export async function wayBack({ transaction, at, stamps }: Recorded): Promise<WayBack> {
  const { cwd, phases } = transaction;
  const overlay = new Overlay(cwd);
  const real = (path: string): string | undefined => overlay.at(path)?.origin;
  const conflicts: Conflict[] = [];
  const missing = new Map<number, string>();
  const moved = new Map<NonNullable<ReturnType<Overlay['at']>>, number>();

  for (const [index, phase] of [...phases.entries()].slice(0, at + 1).reverse()) {
    for (const [number, step] of phase.do === 'rename' ? phase.steps.entries() : []) {
      const progress = progressOf(step, stampAt(stamps.get(index), number), real(step.from), real(step.to));
      if (progress === 'gone' && step.role !== 'publish') missing.set(step.pair, step.from);
      if (progress === 'linked') overlay.remove(step.to);
      if (progress !== 'done' && progress !== 'unknown') continue;
      if (lstat(real(step.from) ?? '')) conflicts.push(inTheWay(step, step.from));
      const item = overlay.move(step.to, step.from);
      if (item && step.role !== 'publish') moved.set(item, step.pair);
    }
    for (const step of phase.do === 'write' && index < at ? phase.steps : []) {
      const [source, output] = [real(step.from), real(step.to)];
      // Nobody edits an output that still has its temporary name.
      if (output === undefined || (output === under(cwd, step.to) && lstat(source ?? ''))) continue;
      const refusal = await whyNotSpare(step, source, output, shortened(cwd, output));
      if (refusal) conflicts.push(refusal);
    }
  }
  const displaced = [...moved].map(([item, pair]) => ({
    from: shortened(cwd, item.path),
    to: shortened(cwd, item.origin ?? ''),
    pair,
  }));
  return { conflicts, missing: [...missing.values()], displaced };
}

/** Whether each file of the phase in flight is exactly where and what the journal says. */
export function matchesDisk(recorded: Recorded): boolean {
  const { transaction, at, stamps } = recorded;
  const phase = transaction.phases[at];
  const isFound = (step: RenameStep, number: number): boolean =>
    [step.from, step.to].some((path) => {
      const stats = lstat(under(transaction.cwd, path));
      return stats && (step.kind === 'folder' || likeness(stats, stampAt(stamps.get(at), number)) > 1);
    });
  return (phase?.do !== 'rename' || phase.steps.every(isFound)) && conflictsAhead(recorded).length === 0;
}
