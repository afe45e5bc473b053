// Runs a row program over rows that are in blocks already, to give them new values under the keys that they have.
import { RpartError } from '../../errors.ts';
import { type Block, type Blocks, endOf, nextRow, valueSize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { ROW_KEY, ROW_KEY_SIZE } from '../../kernel/layout/index.ts';
import { KB, MB } from '../../sizes.ts';
import { CompiledProgram } from './compiled-program.ts';
import { ScanDriver, type ScanListener } from './driver.ts';
import type { Layout, RowProgram } from './row-program.ts';
import { ScanBuffer } from './scan-buffer.ts';

/** These rows have passed the limit on records once, in parts. */
const SETTINGS = { maxRecord: 1024 * MB, nulls: [] };
const BUFFER_SIZE = 256 * KB;

function fill(heap: Heap, buffer: ScanBuffer, block: Block): void {
  let size = block.count;
  for (let row = block.rows; row < endOf(block); row = nextRow(row)) size += valueSize(heap, row);
  buffer.size = 0;
  buffer.room(size);
  buffer.size = size;
  heap.kernel.packRows(block.rows, block.count, buffer.start, buffer.end, true);
}

/** The values must be whole rows in the layout, and the program must emit one row for each. */
export async function* rescanBlocks(heap: Heap, blocks: Blocks, layout: Layout, program: RowProgram): AsyncGenerator<Block> {
  const listener: ScanListener = {
    counts: { records: 0, blanks: 0, comments: 0, uneven: 0 },
    notice() {},
    uneven() {},
    reject(_, reason) {
      throw new RpartError('BAD_RECORD', `a row of the result cannot be cut into its columns: ${reason}`);
    },
  };
  const compiled = new CompiledProgram(heap, program, layout, SETTINGS);
  const driver = new ScanDriver(heap, listener, SETTINGS.maxRecord);
  const buffer = new ScanBuffer(heap, BUFFER_SIZE);
  driver.begin({ name: 'the result', line: 1 }, compiled);
  try {
    for await (const block of blocks) {
      fill(heap, buffer, block);
      buffer.prepare(compiled, buffer.start, buffer.end, 0);
      driver.scan(buffer);
      let old = block.rows;
      for (const made of driver.follow(buffer, true)) {
        for (let row = made.rows; row < endOf(made); row = nextRow(row), old = nextRow(old)) {
          heap.set(row, ROW_KEY, heap.get(old, ROW_KEY));
          heap.set(row, ROW_KEY_SIZE, heap.get(old, ROW_KEY_SIZE));
        }
        yield made;
      }
    }
  } finally {
    for (const resource of [buffer, driver, compiled]) resource.free();
  }
}
