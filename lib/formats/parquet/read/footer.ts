// A file's footer. Its row groups are parsed one at a time, so a footer of any size takes little memory.
import { leavesOf, type SchemaNode } from '../nodes.ts';
import { readColumns } from './schema.ts';
import type { StoredFile } from './stored-file.ts';
import { type Struct, ThriftReader } from './thrift.ts';

const MAGIC_BYTES = 4;
/** The footer's size, and the magic again. */
const TRAILER_BYTES = 8;

// The numbers of the fields of `FileMetaData`, `RowGroup`, `ColumnChunk` and `ColumnMetaData`.
const FILE = { schema: 2, rowGroups: 4 };
const GROUP = { chunks: 1, rows: 3 };
const CHUNK = { path: 1, metadata: 3, encryption: 8 };
const METADATA = { codec: 4, cells: 5, storedSize: 7, dataStart: 9, dictionaryStart: 11, statistics: 12 };

export interface ColumnChunk {
  codec: number;
  /** Nulls included. */
  cells: number;
  /** Where its first page is. */
  start: number;
  /** As the footer says. Some writers get it wrong, so it is no limit. */
  storedSize: number;
  statistics: Struct | undefined;
}

export interface StoredRowGroup {
  rows: number;
  /** One for each leaf of each column. */
  chunks: ColumnChunk[];
}

export class Footer {
  readonly columns: SchemaNode[];
  /** Where the pages end. */
  readonly start: number;
  readonly #file: StoredFile;
  readonly #reader: ThriftReader;

  constructor(file: StoredFile) {
    const end = file.size - TRAILER_BYTES;
    const trailer = end < MAGIC_BYTES ? undefined : file.read(Buffer.allocUnsafe(TRAILER_BYTES), end);
    const magic = trailer?.toString('latin1', TRAILER_BYTES - MAGIC_BYTES);
    if (magic === 'PARE') throw file.unsupported('encryption');
    if (!trailer || magic !== 'PAR1') throw file.damaged('it has no footer, so it is cut off or still being written');
    this.start = end - trailer.readUInt32LE();
    if (this.start < MAGIC_BYTES) throw file.damaged('its footer claims to be larger than the file');
    this.#file = file;
    this.#reader = new ThriftReader(file, end, 'its footer');
    this.columns = readColumns(file, this.#list(FILE.schema));
  }

  #list(field: number): Generator<Struct> {
    this.#reader.position = this.start;
    return this.#reader.listField(field);
  }

  /** Those that have rows. Only one of these iterations may be under way. */
  *rowGroups(): Generator<StoredRowGroup> {
    const leafCount = this.columns.flatMap(leavesOf).length;
    for (const group of this.#list(FILE.rowGroups)) {
      const rows = group.count(GROUP.rows);
      const chunks = group.structs(GROUP.chunks);
      if (Number.isNaN(rows) || chunks.length !== leafCount) throw this.#file.damaged('a row group does not match its schema');
      if (rows > 0 && leafCount === 0) throw this.#file.unsupported('rows with no columns');
      if (rows > 0) yield { rows, chunks: chunks.map((chunk) => this.#chunk(chunk)) };
    }
  }

  #chunk(chunk: Struct): ColumnChunk {
    if (chunk.has(CHUNK.encryption)) throw this.#file.unsupported('encryption');
    if (chunk.bytes(CHUNK.path)?.length) throw this.#file.unsupported('columns that are kept in other files');
    const metadata = chunk.struct(CHUNK.metadata);
    const cells = metadata?.count(METADATA.cells) ?? Number.NaN;
    // Some writers give an offset of 0 for a page that is not there.
    const starts = [METADATA.dictionaryStart, METADATA.dataStart].map((id) => metadata?.count(id) || Infinity);
    const start = Math.min(...starts);
    if (!metadata || Number.isNaN(cells) || start >= this.start) throw this.#file.damaged('its footer points outside its pages');
    return {
      codec: metadata.count(METADATA.codec),
      cells,
      start,
      storedSize: Math.min(metadata.count(METADATA.storedSize) || 0, this.start - start),
      statistics: metadata.struct(METADATA.statistics),
    };
  }
}
