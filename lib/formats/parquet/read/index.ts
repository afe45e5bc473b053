// Reads a Parquet file as text, for the one scanner.
import type { Workspace } from '../../../runtime/workspace.ts';
import { typeName } from '../column-type.ts';
import { leavesOf, type SchemaNode } from '../nodes.ts';
import type { ColumnStatistics, ParquetColumn, RowTextOptions, StructMember } from '../types.ts';
import { ParquetDecoding } from './decoding.ts';
import { type ColumnChunk, Footer } from './footer.ts';
import { RowReader } from './row-reader.ts';
import { typeOfNode } from './schema.ts';
import { statisticsOf } from './statistics.ts';
import { StoredFile } from './stored-file.ts';

function memberOf(columns: readonly SchemaNode[], { column, path }: StructMember): SchemaNode {
  return path.reduce((node, index) => node.children[index] as SchemaNode, columns[column] as SchemaNode);
}

/** One column is always decoded, so that no row is made on the footer's word alone. */
function wantedColumns(nodes: readonly SchemaNode[], asked: readonly number[] | undefined): number[] {
  if (!asked || nodes.length === 0) return [...nodes.keys()];
  if (asked.length > 0) return asked.toSorted((a, b) => a - b);
  const cheapest = nodes.findIndex(({ leaf }) => leaf?.type.width);
  return [Math.max(cheapest, 0)];
}

export class ParquetFile {
  readonly columns: ParquetColumn[];
  readonly #file: StoredFile;
  readonly #footer: Footer;

  /** Reads the schema. The descriptor stays the caller's, and must be open for as long as this is used. */
  constructor(fd: number, name: string) {
    this.#file = new StoredFile(fd, name);
    this.#footer = new Footer(this.#file);
    this.columns = this.#footer.columns.map((node) => ({ name: node.name, type: typeName(typeOfNode(node)) }));
  }

  /** As the footer says. */
  countRows(): number {
    let count = 0;
    for (const { rows } of this.#footer.rowGroups()) count += rows;
    return count;
  }

  /**
   * Standard CSV in valid UTF-8, with no header, in chunks of whole rows that each end in LF. Null is an empty cell, so a
   * row may be blank. The empty string is `""`, and a nested value is its JSON text. Other cells have quotes only if they
   * hold a comma, a quote or a line break.
   */
  async *text(workspace: Workspace, options: RowTextOptions): AsyncGenerator<Buffer> {
    const { share = { start: 0, end: Infinity }, accepts, onProgress, quotesBlankRows = false } = options;
    const { columns } = this.#footer;
    const nodes = [...columns, ...(options.members ?? []).map((member) => memberOf(columns, member))];
    const wanted = wantedColumns(nodes, options.columns);
    const leaves = wanted.flatMap((column) => leavesOf(nodes[column] as SchemaNode));
    const places = new Map<SchemaNode, number>(columns.flatMap(leavesOf).map((leaf, index) => [leaf, index]));
    const decoding = new ParquetDecoding(workspace, this.#file, this.#footer.start, leaves.length, options);
    let reader: RowReader | undefined;
    let position = 0;
    try {
      for (const group of this.#footer.rowGroups()) {
        const { rows } = group;
        const bytes = group.chunks.reduce((sum, { storedSize }) => sum + storedSize, 0);
        if (position >= share.end) return;
        const isBefore = position < share.start;
        position += bytes;
        if (isBefore) continue;
        const chunkOf = (leaf: SchemaNode): ColumnChunk => group.chunks[places.get(leaf) as number] as ColumnChunk;
        const statistics = (column: number): ColumnStatistics => {
          const node = nodes[column] as SchemaNode;
          return node.leaf ? statisticsOf(decoding, node.leaf.type, chunkOf(node).statistics) : {};
        };
        if (accepts?.({ rows, statistics }) === false) {
          onProgress?.(bytes);
          await workspace.yieldAndCheckAbort();
          continue;
        }
        reader ??= new RowReader(decoding, nodes, wanted);
        for await (const [text, count] of reader.read(rows, leaves.map(chunkOf), quotesBlankRows)) {
          onProgress?.(Math.floor((bytes * count) / rows));
          yield text;
        }
      }
    } finally {
      reader?.close();
      decoding.allocations.free();
    }
  }
}
