// What a dataset can use that format version 1 has no words for. A manifest that uses any is version 2, and has an
// entry for each under "features". A reader refuses a feature that it does not know, so a new one needs no new version.

import { COMPRESSION_NAMES, type CompressionName } from '../formats/compression/index.ts';
import { isColumnType } from '../formats/parquet/column-type.ts';
import { isTyped, type Schema, uniqueNames } from '../formats/schema.ts';
import type { Description } from './description.ts';
import { among, having, isText, listOf, type Test } from './json-tests.ts';

/** What the header of a manifest needs to know of the files that it lists. */
export interface FileSummary {
  /** The last extension of each, with its dot. */
  extensions: Set<string>;
  /** Whether any lacks columns that were added later. */
  hasNarrowFiles: boolean;
}

export interface Feature {
  /** What the manifest records, as JSON. Undefined if the dataset does not use the feature. */
  save(description: Description, files: FileSummary): unknown;
  /** Checks a recorded value. */
  isValid: Test;
  /** Puts a checked value back into the description that is being read. */
  load?(value: never, description: Description): void;
}

function savedTypes({ columns, types, pageCompression = 'snappy' }: Schema): { types: string[]; compression: CompressionName } {
  return { types: uniqueNames(columns).map((name) => types?.get(name) as string), compression: pageCompression };
}

export const FEATURES: Record<string, Feature> = {
  zstd: { save: (_, files) => files.extensions.has('.zst') || undefined, isValid: among(true) },
  names: {
    save: ({ template }) => template,
    isValid: isText,
    load: (template: string, description) => (description.template = template),
  },
  parquet: {
    save: ({ schema }) => (isTyped(schema.dialect) ? savedTypes(schema) : undefined),
    isValid: having({ types: listOf(isColumnType), compression: among(...COMPRESSION_NAMES) }),
    load({ types, compression }: ReturnType<typeof savedTypes>, { schema }) {
      schema.types = new Map(types.map((type, index) => [schema.fields[index] as string, type]));
      schema.pageCompression = compression;
    },
  },
  mergedColumns: { save: (_, files) => files.hasNarrowFiles || undefined, isValid: among(true) },
  coalescedHash: { save: ({ partitioner }) => partitioner.type === 'coalesced' || undefined, isValid: among(true) },
  quoteChar: { save: ({ schema }) => schema.dialect.quoteChar !== undefined || undefined, isValid: among(true) },
  decimal: {
    save: ({ schema }) => schema.decimal,
    isValid: among('.', ','),
    load: (mark: '.' | ',', { schema }) => (schema.decimal = mark),
  },
};

/** The manifest's "features", or undefined if the dataset uses none. */
export function savedFeatures(description: Description, files: FileSummary): Record<string, unknown> | undefined {
  const saved = Object.entries(FEATURES).map(([name, feature]) => [name, feature.save(description, files)]);
  const used = saved.filter(([, value]) => value !== undefined);
  return used.length > 0 ? Object.fromEntries(used) : undefined;
}
