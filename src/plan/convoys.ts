import { glance, isRegular } from '../fs/glance';
import type { Listing } from '../fs/listing';
import { hasPrefix, prefixOf } from '../fs/paths';
import { type Stamp, stampOf } from '../fs/stamp';
import { canLead, Followers, type PackedRequests } from '../select/followers';
import { guardsEntries, isReadable } from './access';
import type { Brief, Draft } from './draft';
import type { Folder } from './folder';
import { NameFilter } from './name-filter';
import { hasRoomForAnyName } from './names';
import type { Operation } from './operation';

// Most of a large plan is regular files that go from one folder to free names in another. Only the first of such a
// row, its leader, becomes an operation. What the planner decides about the two folders then holds for the followers,
// and only their names remain to be checked. Anything less plain, a conflict too, has the plan made again without this.

export interface Convoy {
  readonly leader: Operation;
  readonly followers: Followers;
  /** 1 where they are the pairs after the leader's, and 0 where they are parts of the same one. */
  readonly pairStep: 0 | 1;
  /** Three numbers for each follower, unless they are only renamed. */
  readonly stamps: number[];
}

/** These settings look at every file of a folder, or give a file more steps. Other systems fold names. */
export function suitsConvoys({ settings, copies }: Brief): boolean {
  const { dedupe, git, portable, pruneEmpty, removeSource } = settings;
  return process.platform === 'linux' && !(dedupe || git || portable || pruneEmpty || removeSource || copies);
}

/** The requests after `index` that can follow its operation, if there are any. */
export function followersOf(
  draft: Draft,
  leader: Operation,
  requests: PackedRequests,
  index: number,
): Followers | undefined {
  const listing = draft.convoys && leader.kind === 'file' && canLead(leader) ? leader.source.listing : undefined;
  if (!listing) return undefined;
  const prefix = prefixOf(leader.from);
  let followers: Followers | undefined;
  for (let next = requests[++index]; next && 'from' in next; next = requests[++index]) {
    const { action, from, to, problem, saved, skip } = next;
    if (action !== leader.action || problem !== undefined || skip !== undefined || saved) break;
    const position = hasPrefix(from, prefix) ? listing.positionOf(from.slice(prefix.length)) : -1;
    if (position < 0 || listing.kinds[position] !== 'file') break;
    followers ??= new Followers(listing, leader);
    if (!followers.take(position, to)) break;
  }
  followers?.finish();
  return followers?.length ? followers : undefined;
}

/** Lets the files after the leader in its listing follow it under their own names, and says how many do. */
export function leadNextFiles(draft: Draft, leader: Operation, listing: Listing, position: number): number {
  if (!draft.convoys || leader.kind !== 'file' || !canLead(leader)) return 0;
  const followers = new Followers(listing, { to: leader.name });
  let next = position + 1;
  while (listing.kinds[next] === 'file' && followers.take(next, listing.nameAt(next))) next++;
  followers.finish();
  if (followers.length > 0) formConvoy(draft, leader, followers, 0);
  return followers.length;
}

export function formConvoy(draft: Draft, leader: Operation, followers: Followers, pairStep: 0 | 1): void {
  draft.convoys?.set(leader, { leader, followers, pairStep, stamps: [] });
}

/** Whether the followers can go as their leaders do, should those pass their checks. */
export function convoysHold(draft: Draft): boolean {
  const action = draft.operations[0]?.action;
  if (!draft.operations.every((operation) => operation.action === action && isPlain(operation))) return false;
  // Followers are known by their places in the listing that the search read.
  for (const { leader, followers } of draft.convoys?.values() ?? [])
    if (followers.listing !== leader.source.listing) return false;
  const names = new NameFilter();
  for (const [target, convoys] of groupedBy(draft, 'target')) if (!arriveFreely(target, convoys, names)) return false;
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

function arriveFreely(target: Folder, convoys: readonly Convoy[], names: NameFilter): boolean {
  const { claims, fresh, listing } = target;
  if (!listing || target.ignoresCase || !hasRoomForAnyName(target)) return false;
  const known = listing.length + claims.size + fresh.size;
  names.reset(convoys.reduce((count, { followers }) => count + followers.length, known));
  names.add(listing.text);
  for (const name of [...claims.keys(), ...fresh.keys()]) names.add(name);
  return convoys.every(({ followers }) => followers.pieces.every((piece) => names.add(piece)));
}

function leaveFreely(source: Folder, convoys: readonly Convoy[]): boolean {
  const { listing, leaving } = source;
  const leaves = new Uint8Array(listing?.kinds.length ?? 0);
  for (const name of leaving.keys()) leaves[listing?.positionOf(name) ?? -1] = 1;
  const leavesOnce = (position: number): boolean => {
    const isFirst = !leaves[position];
    leaves[position] = 1;
    return isFirst;
  };
  return convoys.every(({ followers }) => followers.positions.every(leavesOnce)) && !guardsEntries(source);
}

function stampIfReadable({ leader, followers, stamps }: Convoy, { sightings }: Brief): boolean {
  const { source } = leader;
  const stableInodes = !source.volume.fatLike;
  const look = (name: string): Stamp | undefined => {
    const stats = glance(source.path + name);
    return isRegular(stats) && isReadable(stats, source, name) ? stampOf(stats, stableInodes) : undefined;
  };
  return followers.positions.every((position, index) => {
    const seen = stableInodes ? sightings?.readableFile(followers.listing, position) : undefined;
    const stamp = seen ?? look(followers.nameAt(index));
    return stamp && stamps.push(stamp[0], stamp[1], stamp[2]);
  });
}
