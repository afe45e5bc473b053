// Gives the cells of one column as CSV: those of its leaf, or the JSON that is assembled from those of all its leaves.
import * as L from '../layout/index.ts';
import { leavesOf, placeNodes, type SchemaNode } from '../nodes.ts';
import { CellBlock } from './cell-block.ts';
import type { ParquetDecoding } from './decoding.ts';
import { FAULTS, LeafReader } from './leaf-reader.ts';

/** Assembling keeps two thirds of its room for quoting. */
const ROOM_PER_BYTE = 3;

export class ColumnReader {
  readonly name: string;
  readonly leaves: LeafReader[];
  /** Has a cell for each row. */
  readonly block: CellBlock;
  readonly #decoding: ParquetDecoding;
  /** The address of a nested column's tree. */
  readonly #root: number | undefined;

  constructor(decoding: ParquetDecoding, node: SchemaNode, cursor: number) {
    const nodes = leavesOf(node);
    const allocate = decoding.allocations.zeroed;
    const isNested = !node.leaf;
    const cursors = isNested ? allocate(nodes.length * L.CURSOR_BYTES) : cursor;
    this.name = node.name;
    this.leaves = nodes.map(
      (leaf, index) => new LeafReader(decoding, node.name, leaf, cursors + index * L.CURSOR_BYTES, isNested),
    );
    this.block = isNested ? new CellBlock(decoding, cursor) : (this.leaves[0] as LeafReader).block;
    this.#decoding = decoding;
    const placement = { leaves: cursors, stride: L.CURSOR_BYTES, spell: (name: string) => JSON.stringify(name), allocate };
    this.#root = isNested ? placeNodes(decoding.workspace.heap, node, placement) : undefined;
  }

  /** The leaves whose blocks must be filled before the next row. */
  get drainedLeaves(): LeafReader[] {
    return this.block.unread > 0 ? [] : this.leaves.filter((leaf) => leaf.block.unread === 0 && leaf.hasMore);
  }

  get isFinished(): boolean {
    return this.block.unread === 0 && this.leaves.every((leaf) => leaf.block.unread === 0 && !leaf.hasMore);
  }

  /** Call once the drained leaves are filled. Returns how many rows are ready, which is 0 if a leaf has run out. */
  readyRows(): number {
    if (this.#root !== undefined && this.block.unread === 0) this.#assemble(this.#root);
    return this.block.unread;
  }

  #assemble(root: number): void {
    const { block } = this;
    const { exports } = this.#decoding.module;
    let status = exports.assemble(root, block.address);
    while (status === L.NEEDS_ROOM && block.count === 0) {
      this.#decoding.checkValueSize(this.name, block.textCapacity / ROOM_PER_BYTE - this.#decoding.blockText);
      block.growText(2 * block.textCapacity);
      status = exports.assemble(root, block.address);
    }
    const fault = FAULTS[status];
    if (fault) throw this.#decoding.damaged(this.name, fault);
    block.rewind();
  }
}
