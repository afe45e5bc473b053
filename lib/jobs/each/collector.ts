// Where the outputs of the commands go.
import { listed } from '../../errors.ts';
import type { Chunks } from '../../formats/chunks.ts';
import type { Partition } from '../../tables/read/table.ts';

export interface Collector {
  /** Takes a command's output as it comes. Several may be taken at once. */
  take(partition: Partition, output: Chunks): Promise<void>;
  /** Hears that the command has succeeded. */
  accept(partition: Partition): Promise<void>;
  /** Publishes the outputs, once all are accepted. */
  finish(): Promise<void>;
}

export function labelOf({ index, values }: Pick<Partition, 'index' | 'values'>): string {
  return `partition ${index}${values.length > 0 ? ` (${listed(values)})` : ''}`;
}
