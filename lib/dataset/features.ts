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

interface ParquetFeature {
  /** One for each column. */
  types: string[];
  /** Pairs of a key that is only in the paths, and its type. */
  keyTypes: [string, string][];
  compression: CompressionName;
}

function parquetFeature({ columns, types = new Map(), pageCompression = 'snappy' }: Schema): ParquetFeature {
  const names = new Set(uniqueNames(columns));
  const keyTypes = [...types].filter(([name]) => !names.has(name));
  return { types: [...names].map((name) => types.get(name) as string), keyTypes, compression: pageCompression };
}

const isKeyType: Test = (pair) => Array.isArray(pair) && isText(pair[0]) && isColumnType(pair[1]);

export const FEATURES: Record<string, Feature> = {
  zstd: { save: (_, files) => files.extensions.has('.zst') || undefined, isValid: among(true) },
  names: {
    save: ({ template }) => template,
    isValid: isText,
    load: (template: string, description) => (description.template = template),
  },
  parquet: {
    save: ({ schema }) => (isTyped(schema.dialect) ? parquetFeature(schema) : undefined),
    isValid: having({ types: listOf(isColumnType), keyTypes: listOf(isKeyType), compression: among(...COMPRESSION_NAMES) }),
    load({ types, keyTypes, compression }: ParquetFeature, { schema }) {
      schema.types = new Map([...types.map((type, index) => [schema.fields[index] as string, type] as const), ...keyTypes]);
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
