import type { Listing } from '../fs/listing';
import { hasPrefix, prefixOf } from '../fs/paths';
import { type Stamp, stampOf } from '../fs/stamp';
import type { Request } from '../select/request';
import { guardsEntries, isReadable } from './access';
import type { Brief, Draft } from './draft';
import type { Folder } from './folder';
import { NameFilter } from './name-filter';
import { hasRoomForAnyName, isPlainName } from './names';
import type { Operation } from './operation';

// Most of a large plan is regular files that go from one folder to free names in another. Only the first of such a
// row, its leader, becomes an operation. What the planner decides about the two folders then holds for the followers,
// and only their names remain to be checked. Anything less plain, a conflict too, has the plan made again without this.

export interface Convoy {
  readonly leader: Operation;
  /** Their paths have the same prefixes as the leader's. */
  readonly followers: readonly Request[];
  /** Where the name starts in each `from` and each `to`. */
  readonly fromName: number;
  readonly toName: number;
  /** 1 where they are the pairs after the leader's, and 0 where they are parts of the same one. */
  readonly pairStep: 0 | 1;
  /** Of each follower in the source's listing. */
  readonly positions: readonly number[];
  /** One for each follower, unless they are only renamed. */
  readonly stamps: Stamp[];
}

/** These settings look at every file of a folder, or give a file more steps. Other systems fold names. */
export function suitsConvoys({ settings, copies }: Brief): boolean {
  const { dedupe, git, portable, pruneEmpty, removeSource } = settings;
  return process.platform === 'linux' && !(dedupe || git || portable || pruneEmpty || removeSource || copies);
}

/** Lets the requests after `index` follow its operation, as far as they can, and says how many do. */
export function formConvoy(draft: Draft, leader: Operation, requests: readonly Request[], index: number): number {
  const { action, kind, source } = leader;
  if (!draft.convoys || kind !== 'file' || action === 'symlink' || action === 'remove') return 0;
  const fromPrefix = prefixOf(leader.from);
  const toPrefix = prefixOf(leader.to);
  const { listing } = source;
  const positions: number[] = [];
  let end = index + 1;
  for (; end < requests.length; end++) {
    const next = requests[end];
    if (next?.action !== action || next.problem !== undefined || next.skip !== undefined || next.saved) break;
    const position = listing && next.from.startsWith(fromPrefix) ? positionOf(next, fromPrefix.length, listing) : -1;
    if (position < 0 || listing?.kinds[position] !== 'file') break;
    if (!hasPrefix(next.to, toPrefix) || !isPlainName(next.to, toPrefix.length)) break;
    positions.push(position);
  }
  if (end === index + 1) return 0;
  draft.convoys.set(leader, {
    leader,
    followers: requests.slice(index + 1, end),
    fromName: fromPrefix.length,
    toName: toPrefix.length,
    pairStep: requests === draft.brief.requests ? 1 : 0,
    positions,
    stamps: [],
  });
  return end - index - 1;
}

function positionOf({ from, position = -1 }: Request, nameStart: number, listing: Listing): number {
  const seen = position < 0 ? undefined : listing.names[position];
  const isThere = seen?.length === from.length - nameStart && from.endsWith(seen);
  return isThere ? position : listing.positionOf(from.slice(nameStart));
}

/** Whether the followers can go as their leaders do, should those pass their checks. */
export function convoysHold(draft: Draft): boolean {
  const action = draft.operations[0]?.action;
  if (!draft.operations.every((operation) => operation.action === action && isPlain(operation))) return false;
  for (const [target, convoys] of groupedBy(draft, 'target')) if (!arriveFreely(target, convoys)) return false;
  for (const [source, convoys] of groupedBy(draft, 'source')) {
    const holds =
      action === 'move' ? leaveFreely(source, convoys) : convoys.every((each) => stampIfReadable(each, draft.brief));
    if (!holds) return false;
  }
  return true;
}

function isPlain({ action, crosses, kind, state, target, targetName }: Operation): boolean {
  const isFree = target !== undefined && !target.find(targetName);
  return state === 'active' && isFree && !crosses && (kind !== 'folder' || action !== 'move');
}

function groupedBy({ convoys }: Draft, side: 'source' | 'target'): Map<Folder, Convoy[]> {
  const groups = new Map<Folder, Convoy[]>();
  for (const convoy of convoys?.values() ?? []) {
    const folder = convoy.leader[side];
    if (folder && !groups.get(folder)?.push(convoy)) groups.set(folder, [convoy]);
  }
  return groups;
}

function arriveFreely(target: Folder, convoys: readonly Convoy[]): boolean {
  const { claims, fresh, listing } = target;
  if (!listing || target.ignoresCase || !hasRoomForAnyName(target)) return false;
  const known = listing.names.length + claims.size + fresh.size;
  const names = new NameFilter(convoys.reduce((count, { followers }) => count + followers.length, known));
  for (const taken of [listing.names, claims.keys(), fresh.keys()]) for (const name of taken) names.add(name);
  return convoys.every(({ followers, toName }) => followers.every(({ to }) => names.add(to, toName)));
}

function leaveFreely(source: Folder, convoys: readonly Convoy[]): boolean {
  const { listing, leaving } = source;
  const leaves = new Uint8Array(listing?.kinds.length ?? 0);
  for (const name of leaving.keys()) leaves[listing?.positionOf(name) ?? -1] = 1;
  for (const { positions } of convoys) {
    for (const position of positions) {
      if (leaves[position]) return false;
      leaves[position] = 1;
    }
  }
  return !guardsEntries(source);
}

function stampIfReadable({ leader, followers, fromName, pairStep, stamps }: Convoy, { sightings }: Brief): boolean {
  const { pair, source } = leader;
  const stableInodes = !source.volume.fatLike;
  const look = (name: string): Stamp | undefined => {
    const stats = source.statsOf(name);
    return stats.isFile() && isReadable(stats, source, name) ? stampOf(stats, stableInodes) : undefined;
  };
  return followers.every(({ from }, index) => {
    const seen = stableInodes ? sightings?.readableFile(pair + pairStep * (index + 1), from) : undefined;
    const stamp = seen ?? look(from.slice(fromName));
    return stamp && stamps.push(stamp);
  });
}
