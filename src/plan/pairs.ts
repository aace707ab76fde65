import type { Pair, Result } from '../types';
import type { Draft } from './draft';
import type { Operation } from './operation';
import { stampText } from './sources';

/** One pair for each request. `stamped` adds what a saved plan needs to notice later changes. */
export function pairsOf(draft: Draft, planAction: Result['action'], stamped: boolean): Pair[] {
  const working = new Uint8Array(draft.byPair.length);
  const replaced = new Map<number, string[]>();
  for (const { pair, state, replaces } of draft.operations) {
    if (state === 'active' || state === 'refused') working[pair] = 1;
    if (!replaces) continue;
    if (!replaced.has(pair)) replaced.set(pair, []);
    replaced.get(pair)?.push(stampText(replaces));
  }
  const statusOf = (operation: Operation | undefined): Pair['status'] => {
    if (!operation || working[operation.pair]) return 'planned';
    const { state } = operation.twin ?? operation;
    return state === 'skipped' || state === 'unchanged' ? state : 'planned';
  };

  return draft.brief.requests.map(({ from, to, action }, index) => {
    const operation = draft.byPair[index];
    const pair: Pair = { from, to: operation?.to ?? to, status: statusOf(operation) };
    const note = pair.status === 'skipped' ? (operation?.twin ?? operation)?.note : undefined;
    if (action !== planAction) pair.action = action;
    if (note !== undefined) pair.note = note;
    if (stamped && operation) pair.stamp = stampText(operation);
    const replaces = replaced.get(index);
    if (replaces) pair.replaces = replaces;
    return pair;
  });
}
