// Which files `coalesce` joins, and what is still true of the partitioning afterwards.
import type { Partitioning } from '../../dataset/manifest.ts';
import type { Coalesced, Hashed } from '../../dataset/partitioning.ts';
import type { Part } from '../../tables/read/source.ts';
import type { Partition, Table } from '../../tables/read/table.ts';

/** How many files are wanted, or how large. */
export type Goal = { count: number; size?: undefined } | { size: number; count?: undefined };

/** The files that become one, and the partition that it is in. */
export interface FileGroup {
  parts: Part[];
  key: number | string[];
}

/** As in Spark: of P parents, output i has those from `floor(iP/n)` up to `floor((i+1)P/n)`. */
function byCount<T>(parents: readonly T[], wanted: number): T[][] {
  const count = Math.min(wanted, parents.length);
  const start = (index: number): number => Math.floor((index * parents.length) / count);
  return Array.from({ length: count }, (_, index) => parents.slice(start(index), start(index + 1)));
}

function bySize<T extends { bytes: number }>(parts: readonly T[], size: number): T[][] {
  const groups: T[][] = [];
  let room = -1;
  for (const part of parts) {
    if (part.bytes > room) {
      groups.push([]);
      room = size;
    }
    groups.at(-1)?.push(part);
    room -= part.bytes;
  }
  return groups;
}

/** How many parts the rows of some files are dealt to. */
export function shuffledCount(parts: readonly Part[], { count, size }: Goal): number {
  return count ?? Math.max(Math.ceil(parts.reduce((sum, { bytes }) => sum + bytes, 0) / size), 1);
}

function neighbours(parts: readonly Part[], { count, size }: Goal): Part[][] {
  return count === undefined ? bySize(parts, size) : byCount(parts, count);
}

/** Shares `count` files among partitions that have at least as many: one each, and the rest by how many more they have. */
function splitEach(lists: readonly Part[][], count: number): Part[][] {
  const spare = lists.reduce((sum, parts) => sum + parts.length - 1, 0);
  const extra = Math.min(count - lists.length, spare);
  const dueAfter = (passed: number): number => Math.floor((passed * extra) / Math.max(spare, 1));
  let passed = 0;
  return lists.flatMap((parts) => byCount(parts, 1 - dueAfter(passed) + dueAfter((passed += parts.length - 1))));
}

/** Joins whole partitions up to a size. One that is larger stays apart, in as few files as that size allows. */
function packWhole(lists: readonly Part[][], size: number): Part[][] {
  const sized = lists.map((parts) => ({ parts, bytes: parts.reduce((sum, { bytes }) => sum + bytes, 0) }));
  return bySize(sized, size).flatMap((group) =>
    bySize(
      group.flatMap(({ parts }) => parts),
      size,
    ),
  );
}

/** The files to join. Hash partitions are either joined whole or kept apart, since a key must stay in one partition. */
function joinedFiles(old: Partitioning, lists: readonly Part[][], goal: Goal): Part[][] {
  if (goal.count !== undefined && goal.count <= lists.length) return byCount(lists, goal.count).map((list) => list.flat());
  if (!('hash' in old)) return neighbours(lists.flat(), goal);
  return goal.count === undefined ? packWhole(lists, goal.size) : splitEach(lists, goal.count);
}

function partitionOf(part: Part | undefined): number {
  return part?.entry?.partition ?? 0;
}

function coalesceHashed(old: Hashed | Coalesced, joined: Part[][]): { partitioner: Partitioning; groups: FileGroup[] } {
  const { by, exactKeys, hash } = old;
  const starts: number[] = [];
  const groups = joined.map((parts) => {
    const first = partitionOf(parts[0]);
    const start = old.type === 'hash' ? first : (old.starts[first] as number);
    if (start !== starts.at(-1)) starts.push(start);
    return { parts, key: starts.length - 1 };
  });
  const buckets = old.type === 'hash' ? old.partitions : old.buckets;
  return { partitioner: { type: 'coalesced', by, exactKeys, hash, buckets, starts }, groups };
}

/** For what has no value directories. A partition's files stay together unless more files than partitions are wanted. */
function groupNumbered(
  old: Partitioning,
  partitions: readonly Partition[],
  goal: Goal,
): { partitioner: Partitioning; groups: FileGroup[] } {
  const joined = joinedFiles(
    old,
    partitions.map(({ parts }) => parts),
    goal,
  );
  if (old.type !== 'none' && joined.every((parts) => partitionOf(parts[0]) === partitionOf(parts.at(-1)))) {
    return { partitioner: old, groups: joined.map((parts) => ({ parts, key: partitionOf(parts[0]) })) };
  }
  if ('hash' in old) return coalesceHashed(old, joined);
  const groups = joined.map((parts, key) => ({ parts, key }));
  const lasts = joined.slice(0, -1).map((parts) => partitionOf(parts.at(-1)));
  if (old.type === 'range' && lasts.every((last, index) => last !== partitionOf(joined[index + 1]?.[0]))) {
    return { partitioner: { ...old, bounds: lasts.map((last) => old.bounds[last] as string) }, groups };
  }
  return { partitioner: old.type === 'none' ? old : { type: 'numbered', partitions: groups.length }, groups };
}

/** With `shuffle`, a group is all the files of a value directory, or of the whole, to be dealt to several. */
export function planGroups(
  table: Table,
  old: Partitioning,
  goal: Goal,
  shuffle: boolean,
): { partitioner: Partitioning; groups(): Iterable<FileGroup> } {
  if (old.type === 'value') {
    function* groups(): Generator<FileGroup> {
      for (const { parts, values } of table.partitions())
        for (const group of shuffle ? [parts] : neighbours(parts, goal)) yield { parts: group, key: values };
    }
    return { partitioner: old, groups };
  }
  const parts = [...table.parts()];
  if (shuffle)
    return { partitioner: { type: 'numbered', partitions: shuffledCount(parts, goal) }, groups: () => [{ parts, key: 0 }] };
  const { partitioner, groups } = groupNumbered(old, [...table.partitions()], goal);
  return { partitioner, groups: () => groups };
}
