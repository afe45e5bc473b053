// Entries into a dataset, through the same part writer and commit as a job's rows.

import type { Description } from '../../dataset/description.ts';
import { failedTo, usage } from '../../errors.ts';
import { FORMATS, formatOfName, OUTPUT_FORMATS, type OutputFormat } from '../../formats/index.ts';
import type { Schema } from '../../formats/schema.ts';
import type { Block, Blocks } from '../../kernel/blocks.ts';
import type { Columns } from '../../keys/columns.ts';
import { markEscaped } from '../../plan/partitioning.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import type { JobOptions } from '../../tables/read/options.ts';
import { dialectForBase, schemaForBase } from '../../tables/write/additions.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import type { OutputOptions } from '../../tables/write/options.ts';
import type { Result } from '../../tables/write/output.ts';
import type { Entry } from '../entry.ts';
import { checkFunction } from '../node/checks.ts';
import type { Offer } from '../node/inbox.ts';
import { copyKeys, sliceOf } from '../rows/heap-rows.ts';
import { Rescanner } from '../rows/rescanner.ts';
import { EntryBlocks, type Width } from './entry-blocks.ts';
import { type FormatOptions, RowFormatter } from './formatter.ts';
import { resumed, spooled, stageEarly } from './header-wait.ts';
import { NumberKeys, type PartKeys, ValueKeys } from './part-keys.ts';

/** The options of a dataset that `writeParts` has as a job has them. */
export const DATASET_OPTION_NAMES = [
  ...['mode', 'mergeColumns', 'name', 'manifest', 'noManifest', 'compress', 'gzip', 'type'],
  ...['maxRows', 'maxSize', 'dropKeys', 'allowEmpty', 'sync'],
] as const satisfies (keyof OutputOptions)[];

export const RUN_OPTION_NAMES = [
  ...['memory', 'threads', 'tmp', 'signal', 'exactKeys', 'onProgress', 'onNotice', 'onHint'],
] as const satisfies (keyof JobOptions)[];

export interface WritePartsOptions<K = unknown, V = unknown>
  extends FormatOptions,
    Pick<OutputOptions, (typeof DATASET_OPTION_NAMES)[number]>,
    Pick<JobOptions, (typeof RUN_OPTION_NAMES)[number]> {
  /** Fields of the records to make value directories of. Without it, each entry goes to the part of its partition. */
  by?: Columns;
  /** Says that the records' numbers are strings with a decimal comma, which a dataset that has that mark needs of appended rows. */
  decimal?: '.' | ',';
  /** Makes the record to write, in place of the value's fields and the key columns. */
  record?(entry: Entry<K, V>): object;
}

function formatNamedBy(template: string | undefined): OutputFormat | undefined {
  const named = typeof template === 'string' ? formatOfName(template) : undefined;
  return OUTPUT_FORMATS.find((format) => named && format === FORMATS[named].writtenAs);
}

export class EntryWriter {
  readonly formatter: RowFormatter;
  readonly #options: WritePartsOptions;
  readonly #keys: PartKeys;
  readonly #dropsKeys: boolean;

  constructor(options: WritePartsOptions) {
    const { by, columns, name, record, exactKeys = false, escapeFormulas } = options;
    const format = options.format ?? formatNamedBy(name);
    // Parquet's readers refuse a key that is both in a file and in its path.
    const dropKeys = options.dropKeys === true || (format === 'parquet' && by !== undefined && name === undefined);
    const written = dropKeys && !options.dropKeys ? columns?.filter((column) => ![by].flat().includes(column)) : columns;
    this.formatter = new RowFormatter({ ...options, format, columns: written });
    if (record !== undefined) checkFunction(record, 'record');
    if (dropKeys && by === undefined) throw usage('dropKeys is for value directories, so it needs by');
    if (options.dropKeys && [by].flat().some((name) => columns?.includes(name as string)))
      throw usage('with dropKeys, leave the key out of columns');
    this.#options = options;
    this.#dropsKeys = dropKeys;
    const mayClaim = (names: readonly string[]): boolean =>
      !escapeFormulas && names.every((name) => columns?.includes(name) ?? true);
    this.#keys = by === undefined ? new NumberKeys(mayClaim) : new ValueKeys(by, exactKeys, dropKeys);
  }

  async write(runtime: Runtime, output: DatasetOutput, items: AsyncIterable<Entry<unknown>[] | Offer>): Promise<void> {
    const { formatter } = this;
    const { record } = this.#options;
    const entries = new EntryBlocks(runtime, { formatter, keys: this.#keys, record, dropsKeys: this.#dropsKeys });
    const rest = entries.blocks(items);
    const first = await rest.next();
    const { workspace } = runtime;
    let rows: Blocks = resumed(first, rest);
    if (this.#mayStageEarly(output)) {
      const growing = {
        first,
        rest,
        schema: formatter.schema,
        prefix: this.#keys.prefix,
        hasGrown: () => entries.widths.length > 1,
      };
      const early = await stageEarly(workspace, output, growing).catch((error) => {
        throw entries.hasFailed ? error : failedTo(`write to ${output.writer.directory}`, error);
      });
      if ('files' in early) return output.commit(this.#result(runtime, output), () => early.files);
      rows = early.rows;
    } else if (formatter.isOpen) {
      rows = await spooled(workspace, rows);
    }
    const result = this.#result(runtime, output);
    await output.write(result, () =>
      formatter.isJson ? rows : fitted(workspace, rows, formatter.schema, entries.widths, result.schema),
    );
  }

  /** Only plain files under the rows' own header can be read back if that header grows. */
  #mayStageEarly({ base, compression }: DatasetOutput): boolean {
    const { isOpen, isTyped, columns } = this.formatter;
    return isOpen && !isTyped && columns.length > 0 && !base && !compression;
  }

  /** Its partitioning is what is true of the rows so far, so the commit reads it again at the end. */
  #result(runtime: Runtime, output: DatasetOutput): Result {
    const partitioning = (): Description['partitioner'] => this.#partitioning(runtime, output);
    return {
      schema: this.#schemaFor(output),
      sort: null,
      prefix: this.#keys.prefix,
      grouped: false,
      holdsRows: this.formatter.isOpen,
      get partitioner() {
        return partitioning();
      },
    };
  }

  /** Rows that are added to a table take its syntax and its columns. Without `columns`, those that they all lack are empty. */
  #schemaFor({ base, mergeColumns }: DatasetOutput): Schema {
    const { schema: own, isOpen, isJson } = this.formatter;
    if (!base || isJson) return own;
    if (own.columns.length === 0) return base.manifest.schema;
    const isFree = this.#options.delimiter === undefined;
    const dialect = isFree ? dialectForBase({ base, named: own.dialect.format }, own.dialect) : own.dialect;
    const headerLine = dialect === own.dialect ? own.headerLine : null;
    // A number is written with a dot, which a dataset with decimal commas would take for a mark of thousands.
    const decimal = base.manifest.schema.decimal === ',' && !this.formatter.isTyped ? (this.#options.decimal ?? '.') : undefined;
    return schemaForBase({ base, mergeColumns: mergeColumns || isOpen }, { ...own, dialect, headerLine, decimal });
  }

  #partitioning({ counters }: Runtime, { base }: DatasetOutput): Description['partitioner'] {
    const old = base?.manifest.partitioner;
    const own = this.formatter.escapesFormulas ? markEscaped(this.#keys.partitioner) : this.#keys.partitioner;
    const claimsLess = old?.type === 'numbered' && own.type === 'hash' && own.partitions === old.partitions;
    return old && (claimsLess || counters.hasEmptyInput) ? old : own;
  }
}

/** Rewrites the CSV rows that are not in the target's schema, such as those that came before its last column did. */
async function* fitted(
  workspace: Workspace,
  blocks: Blocks,
  own: Schema,
  widths: readonly Width[],
  target: Schema,
): AsyncGenerator<Block> {
  const rescanner = new Rescanner(workspace);
  let row = 0;
  let step = 0;
  for await (const block of blocks) {
    for (let start = 0; start < block.count; ) {
      while ((widths[step + 1]?.row ?? Infinity) <= row + start) step++;
      const end = Math.min(block.count, (widths[step + 1]?.row ?? Infinity) - row);
      const from = { dialect: own.dialect, fields: own.fields.slice(0, widths[step]?.cells) };
      for await (const rewritten of rescanner.rewrite(sliceOf(block, start, end), from, target)) {
        copyKeys(workspace.heap, sliceOf(block, start, end), rewritten);
        start += rewritten.count;
        yield rewritten;
      }
    }
    row += block.count;
  }
}
