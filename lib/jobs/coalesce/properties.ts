// What the result of coalescing can keep of its input's description.
import type { Dataset } from '../../dataset/dataset.ts';
import { type Description, keyFields, type Partitioning } from '../../dataset/manifest.ts';
import { fitsPartitioning } from '../../dataset/naming/template.ts';
import { quoted, usage } from '../../errors.ts';
import { extensionOf, isTyped, type Schema } from '../../formats/schema.ts';
import { describeLayout } from '../../plan/input-layout.ts';
import { keepsToPartitions } from '../../plan/key-placement.ts';
import { isTrusted } from '../../tables/read/dataset-source.ts';
import type { Part } from '../../tables/read/source.ts';
import type { Table } from '../../tables/read/table.ts';

export interface TrustedProperties extends Pick<Description, 'partitioner' | 'sort'> {
  /** Whether it is a dataset whose files all have their checksums. */
  isIntact: boolean;
}

/** Whether a dataset has value directories, and the rows of its changed files still have the keys of theirs. */
async function keepsToDirectories(table: Table, dataset: Dataset): Promise<boolean> {
  const { partitioner } = dataset.manifest;
  if (partitioner.type !== 'value') return false;
  if (partitioner.dropKeys) return true;
  const changed: [Part, number][] = [];
  for (const part of table.parts())
    if (part.entry && !(await dataset.isIntact(part.entry))) changed.push([part, part.entry.partition]);
  return keepsToPartitions(table, partitioner, changed);
}

/** What the input's own description can still be relied on for. A new manifest must not vouch for rows that someone has changed. */
export async function trustedProperties(table: Table): Promise<TrustedProperties> {
  const { dataset } = table.sources[0] ?? {};
  const { partitioner, sort } = await describeLayout(table);
  const properties = [...keyFields(partitioner), ...(sort?.by.map(({ column }) => column) ?? [])];
  const computed = properties.find((field) => table.isComputed(field));
  if (computed !== undefined)
    throw usage(
      `--add would change ${quoted(computed)}, by which ${table.name} is partitioned or sorted; to do that, use partition`,
    );
  if (!dataset || (await isTrusted(dataset))) return { partitioner, sort, isIntact: dataset !== undefined };
  if (await keepsToDirectories(table, dataset)) return { partitioner, sort: null, isIntact: false };
  if ('by' in partitioner)
    table.context.notices.notice(
      `${table.name} has changed files, so the result is partitioned by no key; to keep the key, use partition`,
    );
  return { partitioner: { type: 'none' }, sort: null, isIntact: false };
}

/** A dataset's files are still named by its template, unless their keys or their format no longer fit it. */
export function keptTemplate({ sources, schema: old }: Table, partitioner: Partitioning, schema: Schema): string | undefined {
  const template = sources[0]?.dataset?.manifest.template;
  if (template === undefined || !fitsPartitioning(template, partitioner)) return undefined;
  return schema.dialect.format === old.dialect.format ? template : template.replace(/\w+$/, extensionOf(schema.dialect));
}

/** Parquet files in value directories leave out their key, which the directories must then spell just as the rows do. */
export async function withKeysDropped(table: Table, old: Partitioning): Promise<Partitioning> {
  const isNamed = table.sources[0]?.dataset?.manifest.template !== undefined;
  if (old.type !== 'value' || old.dropKeys || isNamed || isTyped(table.schema.dialect)) return old;
  const dropping: Partitioning = { type: 'value', by: old.by, exactKeys: true, dropKeys: true };
  const parts = Array.from(table.parts(), (part): [Part, number] => [part, 0]);
  if (await keepsToPartitions(table, dropping, parts)) return dropping;
  throw usage(
    `some rows of ${table.name} spell their key otherwise than their directory; convert it with partition --to parquet`,
  );
}
