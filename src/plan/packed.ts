import { stampAt } from '../fs/stamp';
import type { Action } from '../types';
import type { Phase, RenameStep, Transaction, WriteStep } from './steps';

/** Consecutive steps of regular files from one folder to another, in a tenth of the memory. Journals hold these too. */
export interface StepRow {
  /** The two folders, as prefixes. */
  readonly from: string;
  readonly to: string;
  /** Joined by slashes, which no name holds. */
  readonly names: string;
  readonly newNames: string;
  readonly count: number;
  /** That of the first file. The others have the next ones, unless all are parts of one pair. */
  readonly pair: number;
  readonly onePair?: true;
}

export interface RenameRow extends StepRow {
  readonly role?: 'publish';
}

export interface WriteRow extends StepRow {
  readonly action: Action;
  /** Three numbers for each file. */
  readonly stamps: readonly number[];
}

export type PackedPhase =
  | Phase
  | { readonly do: 'write'; readonly steps: (WriteStep | WriteRow)[] }
  | { readonly do: 'rename'; readonly steps: (RenameStep | RenameRow)[] };

/** A step's number in its phase is always the one that it has once the rows are unpacked. */
export interface PackedTransaction extends Omit<Transaction, 'phases'> {
  readonly phases: PackedPhase[];
}

export function isRow(entry: object): entry is RenameRow | WriteRow {
  return 'newNames' in entry;
}

export function stepsIn(entry: object): number {
  return isRow(entry) ? entry.count : 1;
}

export function countSteps(entries: readonly object[]): number {
  return entries.reduce<number>((count, entry) => count + stepsIn(entry), 0);
}

/** The size of the sources. */
export function bytesIn(entry: WriteStep | WriteRow): number {
  if (!isRow(entry)) return entry.stamp[1];
  let bytes = 0;
  for (let index = 0; index < entry.count; index++) bytes += entry.stamps[3 * index + 1] ?? 0;
  return bytes;
}

export type Unpacked<Entry> = Entry extends WriteRow ? WriteStep : Entry extends RenameRow ? RenameStep : Entry;

export function unpackSteps<Entry extends object>(entries: readonly Entry[]): Unpacked<Entry>[] {
  const steps: object[] = [];
  for (const entry of entries) {
    if (isRow(entry)) unpackRow(entry, steps);
    else steps.push(entry);
  }
  return steps as Unpacked<Entry>[];
}

function unpackRow(row: RenameRow | WriteRow, steps: object[]): void {
  const [names, newNames] = [row.names.split('/'), row.newNames.split('/')];
  const kind = 'file';
  for (let index = 0; index < row.count; index++) {
    const from = row.from + names[index];
    const to = row.to + newNames[index];
    const pair = row.onePair ? row.pair : row.pair + index;
    if ('action' in row) steps.push({ action: row.action, from, to, kind, stamp: stampAt(row.stamps, index), pair });
    else steps.push(row.role ? { from, to, kind, pair, role: row.role } : { from, to, kind, pair });
  }
}

export function unpackTransaction(transaction: PackedTransaction): Transaction {
  const unpack = (phase: PackedPhase): Phase => {
    if (phase.do === 'write') return { do: 'write', steps: unpackSteps(phase.steps) };
    return phase.do === 'rename' ? { do: 'rename', steps: unpackSteps(phase.steps) } : phase;
  };
  return { ...transaction, phases: transaction.phases.map(unpack) };
}
