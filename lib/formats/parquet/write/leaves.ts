// A table's leaves in the heap, where the tasks that parse and encode find their types.
import type { Workspace } from '../../../runtime/workspace.ts';
import { Allocations } from '../allocations.ts';
import * as L from '../layout/index.ts';
import { ParquetModule } from '../module.ts';
import { leavesOf, placeNodes } from '../nodes.ts';
import type { ParquetColumn, StagedColumn } from '../types.ts';
import { FileSchema } from './schema.ts';
import { stringList } from './thrift.ts';

/** A column, and how its cells are taken: see `LEAF_FIT` and its neighbours. */
export interface ColumnRules extends ParquetColumn, Pick<StagedColumn, 'hasDecimalComma' | 'spelling'> {
  fit: number;
  refusesQuotes: boolean;
  keepsEmpty: boolean;
  /** Whether it is to hold only nulls, though it is written as text. */
  isEmpty?: boolean;
}

const SPELLING_RULES = { kept: L.SPELLING_KEPT, watched: L.SPELLING_WATCHED };

export class Leaves {
  readonly address: number;
  readonly count: number;
  readonly columnCount: number;
  readonly schema: FileSchema;
  readonly #workspace: Workspace;
  readonly #allocations: Allocations;

  constructor(workspace: Workspace, columns: readonly ColumnRules[]) {
    this.#workspace = workspace;
    this.#allocations = new Allocations(workspace.heap);
    this.schema = new FileSchema(columns);
    this.count = this.schema.paths.length;
    this.columnCount = columns.length;
    this.address = this.#allocations.zeroed(this.count * L.LEAF_BYTES);
    let index = 0;
    this.schema.columns.forEach((node, column) => {
      const { heap } = workspace;
      const { fit, refusesQuotes, keepsEmpty, isEmpty, hasDecimalComma, spelling } = columns[column] as ColumnRules;
      const allocate = this.#allocations.zeroed;
      const root = node.leaf
        ? 0
        : placeNodes(heap, node, { leaves: this.at(index), stride: L.LEAF_BYTES, spell: String, allocate });
      for (const { leaf, definition, repetition } of leavesOf(node)) {
        const at = this.at(index);
        const path = stringList(this.schema.paths[index++] as string[]);
        ParquetModule.of(workspace).setType(at, isEmpty ? { ...leaf.type, form: L.FORM_NULL } : leaf.type);
        heap.set(at, L.TYPE_HAS_DECIMAL_COMMA, Number(hasDecimalComma));
        heap.set(at, L.LEAF_SPELLING, spelling ? SPELLING_RULES[spelling] : L.SPELLING_FREE);
        heap.set(at, L.LEAF_COLUMN, column);
        heap.set(at, L.LEAF_ROOT, root);
        heap.set(at, L.LEAF_MAX_DEFINITION, definition);
        heap.set(at, L.LEAF_MAX_REPETITION, repetition);
        heap.set(at, L.LEAF_FIT, fit);
        heap.set(at, L.LEAF_REFUSES_QUOTES, Number(refusesQuotes));
        heap.set(at, L.LEAF_KEEPS_EMPTY, Number(keepsEmpty));
        heap.set(at, L.LEAF_PATH, allocate(path.length));
        heap.set(at, L.LEAF_PATH_SIZE, path.length);
        heap.write(heap.get(at, L.LEAF_PATH), path);
      }
    });
  }

  at(index: number): number {
    return this.address + index * L.LEAF_BYTES;
  }

  columnOf(index: number): number {
    return this.#workspace.heap.get(this.at(index), L.LEAF_COLUMN);
  }

  /** The watched columns in which a value has been respelled so far. */
  respelledColumns(): Set<number> {
    const isRespelled = (index: number): boolean =>
      this.#workspace.heap.get(this.at(index), L.LEAF_SPELLING) === L.SPELLING_CHANGED;
    return new Set([...this.schema.paths.keys()].filter(isRespelled).map((index) => this.columnOf(index)));
  }

  free(): void {
    this.#allocations.free();
  }
}
