// `--into`: each command's output becomes that partition of a new dataset. The outputs wait in spill files until all are there,
// since the manifest may claim the input's key only if every row still has the key of its partition.

import fs from 'node:fs';
import { keyFields, type Partitioning } from '../../dataset/manifest.ts';
import type { PartFiles, StagedFile } from '../../dataset/part-files.ts';
import { errorCode, listed, usage } from '../../errors.ts';
import type { Chunks } from '../../formats/chunks.ts';
import { isTypedFormat } from '../../formats/index.ts';
import type { Schema } from '../../formats/schema.ts';
import { keepsToPartitions } from '../../plan/key-placement.ts';
import { dropInvalidProperties, NO_PREFIX } from '../../plan/partitioning.ts';
import { SPILL_MODE } from '../../runtime/workspace.ts';
import type { ReadContext } from '../../tables/read/context.ts';
import { Reader } from '../../tables/read/reader.ts';
import { sampleMembers } from '../../tables/read/sample.ts';
import type { Part } from '../../tables/read/source.ts';
import type { Partition, Table } from '../../tables/read/table.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import { rowProgram, targetSchema } from '../../tables/write/target.ts';
import type { Collector } from './collector.ts';
import { openOutputs, type SpilledOutput } from './output-table.ts';

function hasColumn(columns: readonly string[], field: string): boolean {
  return columns.some((column) => `${field}.`.startsWith(`${column}.`));
}

export class DatasetCollector implements Collector {
  readonly #context: ReadContext;
  readonly #output: DatasetOutput;
  readonly #given: Schema;
  readonly #partitioner: Partitioning;
  readonly #outputs: SpilledOutput[] = [];
  #partitions = 0;

  /** `given` is the schema of what the commands read, and `partitioner` is the input's. */
  constructor(context: ReadContext, output: DatasetOutput, given: Schema, partitioner: Partitioning) {
    if (isTypedFormat(output.named))
      throw usage('--into writes text; give it another name, and convert that with coalesce --to parquet');
    this.#context = context;
    this.#output = output;
    this.#given = given;
    this.#partitioner = partitioner;
  }

  async take({ index, values }: Partition, output: Chunks): Promise<void> {
    const { workspace } = this.#context;
    const spilled = { index, values, path: workspace.spillPath(), size: 0 };
    for await (const chunk of output) {
      workspace.spilling(() => fs.appendFileSync(spilled.path, chunk, { mode: SPILL_MODE }));
      spilled.size += chunk.length;
    }
    workspace.spilledBytes += spilled.size;
    if (spilled.size > 0) this.#outputs.push(spilled);
  }

  async accept(): Promise<void> {
    this.#partitions++;
  }

  /** Each output's part of the table, with the number of its partition. */
  *#parts(table: Table): Generator<[Part, number]> {
    for (const [place, source] of table.sources.entries())
      for (const part of source.parts()) yield [part, (this.#outputs[place] as SpilledOutput).index];
  }

  /** The input's partitioning, if it is true of the outputs. A key that they leave out stays in the names of the directories. */
  async #keptPartitioning(table: Table): Promise<Partitioning> {
    const old = this.#partitioner;
    const numbered: Partitioning = { type: 'numbered', partitions: Math.max(this.#partitions, 1) };
    if (old.type === 'none' || old.type === 'numbered') return numbered;
    if (table.filled.length === 0) return old;
    const keys = keyFields(old);
    const inRows = [...(table.filled[0]?.schema.fields ?? []), ...(await sampleMembers(table))];
    if (old.type !== 'value' && !keys.every((key) => hasColumn(inRows, key))) return numbered;
    const holds = await keepsToPartitions(table, old, this.#parts(table)).catch((error) =>
      errorCode(error) === 'BAD_VALUE' ? false : Promise.reject(error),
    );
    if (!holds) {
      this.#context.notices.hint(`the command changed ${listed(keys)}, so the new dataset is partitioned by no key`);
      return numbered;
    }
    const lacksKeys = old.type === 'value' && !keys.some((key) => hasColumn(inRows, key));
    return lacksKeys ? { type: 'value', by: old.by, exactKeys: true, dropKeys: true } : old;
  }

  async *#stage(reader: Reader, table: Table, byValue: boolean, files: PartFiles): AsyncGenerator<StagedFile> {
    const rules = { prefix: NO_PREFIX, grouped: true, holdsRows: false };
    for (const [part, index] of this.#parts(table))
      for await (const file of this.#output.stage(files, rules, () => reader.read([part])))
        yield { ...file, key: byValue ? part.values : index };
    reader.noteUneven();
    this.#context.counters.hasEmptyInput = reader.counts.records === 0;
  }

  async finish(): Promise<void> {
    const { counters } = this.#context;
    const keys = this.#partitioner.type === 'value' ? keyFields(this.#partitioner) : [];
    this.#outputs.sort((a, b) => a.index - b.index);
    const table = await openOutputs(this.#context, this.#outputs, this.#given, keys);
    const partitioner = await this.#keptPartitioning(table);
    const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keys : [];
    const schema = table.filled.length > 0 ? await targetSchema({}, table, dropped) : withoutFields(this.#given, dropped);
    const reader = new Reader({ table, program: rowProgram({}, schema, [], dropped) });
    counters.hasNormalisedKeys ||= table.context.counters.hasNormalisedKeys;
    counters.rowsOut = 0;
    const description = dropInvalidProperties({}, { schema, partitioner, sort: null });
    await this.#output.commit(description, (files) => this.#stage(reader, table, partitioner.type === 'value', files));
  }
}

function withoutFields(schema: Schema, dropped: readonly string[]): Schema {
  if (dropped.length === 0) return schema;
  const isKept = (_: string, index: number): boolean => !dropped.includes(schema.fields[index] as string);
  return { ...schema, columns: schema.columns.filter(isKept), fields: schema.fields.filter(isKept), headerLine: null };
}
