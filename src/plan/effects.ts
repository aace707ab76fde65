import { shortened } from '../fs/paths';
import { type Item, Overlay } from './overlay';
import type { Prune, Transaction, WriteStep } from './steps';

export interface Change {
  readonly from: string;
  readonly to: string;
  readonly pair: number;
}

export interface Output extends Change {
  readonly step: WriteStep;
  /** Where the source is afterwards. For a removed one, that is its discard's path. */
  readonly sourceAfter: string;
}

/** What a transaction comes to, from the old tree to the new, without its temporary names. */
export interface Effects {
  readonly moves: Change[];
  readonly outputs: Output[];
  /** The old path of each discard. */
  readonly discarded: string[];
  readonly createdFolders: string[];
  /** With their old paths. */
  readonly prunedFolders: Prune[];
}

export function effectsOf({ cwd, phases, discards, prunes }: Transaction): Effects {
  const overlay = new Overlay(cwd);
  const moved: [Item, number][] = [];
  const written: [WriteStep, source: Item | undefined, output: Item][] = [];
  const created: Item[] = [];
  const direct: Change[] = [];
  const holdsStill = phases.every(
    (phase) => phase.do !== 'write' && !phase.steps.some((step) => 'kind' in step && step.kind === 'folder'),
  );
  const firstRenames = phases.find((phase) => phase.do === 'rename');
  for (const phase of phases) {
    if (phase.do === 'mkdir') for (const { path } of phase.steps) created.push(overlay.create(path));
    if (phase.do === 'write')
      for (const step of phase.steps) written.push([step, overlay.at(step.from), overlay.create(step.to)]);
    if (phase.do !== 'rename') continue;
    for (const step of phase.steps) {
      // A step that no other affects is its own effect, and replaying a million of them would double the memory.
      if (holdsStill && phase === firstRenames && step.role === undefined) {
        direct.push(step);
        continue;
      }
      const item = overlay.move(step.from, step.to);
      if (item && step.role === undefined) moved.push([item, step.pair]);
    }
  }

  const before = (item: Item | undefined): string => shortened(cwd, item?.origin ?? '');
  const after = (item: Item | undefined): string => shortened(cwd, item?.path ?? '');
  const carried = new Map(
    written.filter(([{ action }]) => action === 'move').map(([, source, output]) => [source, output]),
  );
  const outputs = written.map(([step, source, output]) => {
    return {
      from: step.from,
      to: after(output),
      pair: step.pair,
      step,
      sourceAfter: after(carried.get(source) ?? source),
    };
  });
  const renames = moved.map(([item, pair]) => ({ from: before(item), to: after(item), pair }));
  return {
    moves: [...direct, ...renames, ...outputs.filter(({ step }) => step.action === 'move')].sort(
      (a, b) => a.pair - b.pair,
    ),
    outputs: outputs.filter(({ step }) => step.action !== 'move'),
    discarded: discards.map(({ path }) => before(overlay.at(path))),
    createdFolders: created.map(after),
    prunedFolders: prunes.map((prune) => ({ ...prune, path: before(overlay.at(prune.path)) })),
  };
}
