import type { Phase, RenameStep, Transaction } from './steps';

/** Consecutive renames of regular files from one folder to another, in a tenth of the memory. Journals hold these too. */
export interface RenameRow {
  /** The two folders, as prefixes. */
  readonly from: string;
  readonly to: string;
  /** Joined by slashes, which no name holds. */
  readonly names: string;
  readonly newNames: string;
  readonly count: number;
  /** That of the first file. The others have the next ones. */
  readonly pair: number;
}

export type PackedPhase = Phase | { readonly do: 'rename'; readonly steps: (RenameStep | RenameRow)[] };

/** A step's number in its phase is always the one that it has once the rows are unpacked. */
export interface PackedTransaction extends Omit<Transaction, 'phases'> {
  readonly phases: PackedPhase[];
}

export function isRow(entry: object): entry is RenameRow {
  return 'newNames' in entry;
}

export function stepsIn(entry: object): number {
  return isRow(entry) ? entry.count : 1;
}

export function countSteps(entries: readonly object[]): number {
  return entries.reduce<number>((count, entry) => count + stepsIn(entry), 0);
}

export function unpackSteps<Step extends object>(entries: readonly (Step | RenameRow)[]): (Step | RenameStep)[] {
  const steps: (Step | RenameStep)[] = [];
  for (const entry of entries) {
    if (!isRow(entry)) {
      steps.push(entry);
      continue;
    }
    const { from, to, count, pair } = entry;
    const [names, newNames] = [entry.names.split('/'), entry.newNames.split('/')];
    for (let index = 0; index < count; index++)
      steps.push({ from: from + names[index], to: to + newNames[index], kind: 'file', pair: pair + index });
  }
  return steps;
}

export function unpackTransaction(transaction: PackedTransaction): Transaction {
  const unpack = (phase: PackedPhase): Phase =>
    phase.do === 'rename' ? { do: 'rename', steps: unpackSteps<RenameStep>(phase.steps) } : phase;
  return { ...transaction, phases: transaction.phases.map(unpack) };
}
