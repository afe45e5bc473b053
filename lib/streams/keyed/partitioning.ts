// Partitioners as users give them.
import { quoted, usage } from '../../errors.ts';
import type { Key } from '../../keys/key.ts';
import { hashPartitioner, type Partitioner } from '../../keys/partitioners.ts';
import { partitionCount } from '../../runtime/checks.ts';
import { isPartition } from '../entry.ts';

function defaultParallelism(): number {
  const text = process.env.RPART_PARALLELISM;
  if (!text) return process.getBuiltinModule('node:os').availableParallelism();
  if (!/^\d+$/.test(text.trim())) throw usage(`RPART_PARALLELISM takes a whole number of 1 or more, not ${quoted(text)}`);
  return partitionCount(Number(text), 'RPART_PARALLELISM');
}

/** A partitioner whose every answer is checked. A number stands for that many murmur3 partitions. */
export function checkedPartitioner<K>(given: number | Partitioner<K> | undefined, name: string): Partitioner<K> {
  if (given === undefined || typeof given === 'number') {
    return hashPartitioner(partitionCount(given ?? defaultParallelism(), name)) as Partitioner<K | Key>;
  }
  if (typeof given?.getPartition !== 'function') {
    throw usage(`${name} takes a number or a partitioner, as in { numPartitions, getPartition(key) }`);
  }
  const numPartitions = partitionCount(given.numPartitions ?? 0, 'numPartitions');
  return {
    numPartitions,
    getPartition(key) {
      const partition = given.getPartition(key);
      // `-2 % 2` is -0.
      if (isPartition(partition, numPartitions)) return partition | 0;
      const answer = `${quoted(String(partition))} for the key ${quoted(String(key))}`;
      throw usage(`getPartition must return a whole number from 0 to ${numPartitions - 1}, not ${answer}`);
    },
  };
}
