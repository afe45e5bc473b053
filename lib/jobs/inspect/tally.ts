// Counts the rows and bytes that each partition would get, without holding or writing a row.
import { directoryName, partName } from '../../dataset/names.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import { type Block, endOf, keyAt, keyText, nextRow, valueSize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import type { HashName } from '../../keys/hash.ts';
import { hashSteps, textSteps, textsOf } from '../../keys/steps.ts';
import { MB } from '../../sizes.ts';
import type { PartitionSize } from './findings.ts';

/** More directories than this are a mistake, whatever their skew. */
export const MOST_KEYS = 50_000;
const MOST_KEY_TEXT = 8 * MB;

export interface Tally {
  /** The steps that make the key that it counts by. */
  steps: Step[];
  /** Returns false once there are too many keys to count. */
  add(heap: Heap, block: Block): boolean;
  partitions(): PartitionSize[];
}

/** For a directory per value. The partitions are listed from the largest down. */
export function valueTally(fields: readonly string[], exactKeys: boolean): Tally {
  const sizes = new Map<string, { rows: number; bytes: number }>();
  let keyBytes = 0;
  return {
    steps: textSteps(fields, exactKeys),
    add(heap, block) {
      for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
        const key = keyText(heap, row);
        let size = sizes.get(key);
        if (!size) {
          keyBytes += key.length;
          if (sizes.size === MOST_KEYS || keyBytes > MOST_KEY_TEXT) return false;
          sizes.set(key, (size = { rows: 0, bytes: 0 }));
        }
        size.rows++;
        size.bytes += valueSize(heap, row) + 1;
      }
      return true;
    },
    partitions: () =>
      [...sizes]
        .sort(([, a], [, b]) => b.rows - a.rows)
        .map(([key, size], partition) => {
          const values = textsOf(key);
          const name = values.map((value, index) => directoryName(fields[index] as string, value)).join('/');
          return { partition, name, values, files: 1, ...size };
        }),
  };
}

export function hashTally(fields: readonly string[], exactKeys: boolean, count: number, hash?: HashName): Tally {
  const [rows, bytes] = [new Float64Array(count), new Float64Array(count)];
  return {
    steps: hashSteps(textSteps(fields, exactKeys), count, hash),
    add(heap, block) {
      for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
        const partition = heap.view.getInt32(keyAt(heap, row));
        rows[partition] = (rows[partition] as number) + 1;
        bytes[partition] = (bytes[partition] as number) + valueSize(heap, row) + 1;
      }
      return true;
    },
    partitions: () =>
      Array.from(rows, (total, partition) => ({
        partition,
        name: partName(partition),
        files: 1,
        rows: total,
        bytes: bytes[partition] as number,
      })),
  };
}
