// The names in a dataset: Hive's value directories with Spark's escapes, and part files.

import { isUtf8 } from 'node:buffer';
import { withoutCompression } from '../formats/compression/index.ts';
import { FORMATS, STORED_FORMATS } from '../formats/index.ts';
import { IS_WINDOWS } from '../system/files.ts';

export const MANIFEST = '_manifest.json';
export const SUCCESS = '_SUCCESS';

/** What the names of the lock and the journal start with. */
export const LOCK_PREFIX = '.rpart-';

/** Whether Finder or Explorer leaves a file of this name in the folders that it shows. */
export function isDesktopFile(name: string): boolean {
  return /^(\.DS_Store|\._.*|Thumbs\.db|desktop\.ini)$/is.test(name);
}

/** Whether a name at the top of a dataset is something other than a part or a user's file. */
export function isReservedName(name: string): boolean {
  return name === MANIFEST || name === SUCCESS || name === 'lost+found' || name.startsWith(LOCK_PREFIX);
}

const EMPTY_KEY = '__HIVE_DEFAULT_PARTITION__';
export const NAME_BYTES = 255;
const ESCAPED = IS_WINDOWS ? /[\0-\x1f\x7f"#%'*/:=?\\{[\]^ <>|]/g : /[\0-\x1f\x7f"#%'*/:=?\\{[\]^]/g;
/** What Windows's rules forbid besides: three more characters, a last dot or space, and the name of a device. */
export const UNFIT_FOR_WINDOWS = /[<>|]|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$))./gi;

export function percent(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
}

export function escapeText(text: string): string {
  return text.replace(ESCAPED, percent);
}

/** A key as it stands after the `=` of a directory's name. */
export function escapeValue(value: string): string {
  if (value === '') return EMPTY_KEY;
  // DuckDB 1 reads `null` in any case as a missing value.
  if (value === EMPTY_KEY || /^null$/i.test(value)) return percent(value.charAt(0)) + value.slice(1);
  return escapeText(value);
}

/** Ends a name with a hash of `identity`, and cuts it so that the whole has no more than `size` bytes. */
export function withHash(name: string, identity: string, size: number, digits = 32): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(identity).digest('hex').slice(0, digits);
  const start = new TextDecoder().decode(Buffer.from(name).subarray(0, size - hash.length - 1), { stream: true });
  return `${start.replace(/%[0-9A-F]?$/, '')}~${hash}`;
}

/**
 * The directory of one key column's value. `fit` escapes whatever else the file system refuses. Where that takes the name
 * for another value's, a `spelledOut` name has every letter escaped, which nothing folds.
 */
export function directoryName(column: string, value: string, fit = (name: string): string => name, spelledOut = false): string {
  const escapedColumn = escapeText(column);
  const label = Buffer.byteLength(escapedColumn) > 200 ? withHash(escapedColumn, column, 200) : escapedColumn;
  const name = fit(`${label}=${spelledOut && value !== '' ? value.replace(/\D/gu, percent) : escapeValue(value)}`);
  return Buffer.byteLength(name) > NAME_BYTES ? withHash(name, value, NAME_BYTES) : name;
}

/** Undoes `%XX`, which is one character to Spark and one byte of UTF-8 to DuckDB. */
function unescapeName(name: string): string {
  return name.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  });
}

export interface DirectoryKey {
  column: string;
  value: string;
  /** Whether this may be DuckDB 1's name for a missing value. A writer that uses Hive's name for that means the text. */
  spellsNull: boolean;
}

/** The column and value that another tool's directory stands for, if any. `siblings` are the names beside it. */
export function parseDirectoryName(name: string, siblings: readonly string[] = []): DirectoryKey | undefined {
  const at = name.indexOf('=');
  if (at <= 0) return undefined;
  const value = name.slice(at + 1);
  return {
    column: unescapeName(name.slice(0, at)),
    value: value === EMPTY_KEY ? '' : unescapeName(value),
    spellsNull: value === 'NULL' && !siblings.includes(`${name.slice(0, at)}=${EMPTY_KEY}`),
  };
}

export function fiveDigits(number: number): string {
  return String(number).padStart(5, '0');
}

/** What tells a partition's later files from its first: `_00001` and so on. */
export function sequenceSuffix(sequence: number): string {
  return sequence > 0 ? `_${fiveDigits(sequence)}` : '';
}

/** `part-00003`, and for a later file of the same partition `part-00003_00001`. */
export function partName(number: number, sequence = 0): string {
  return `part-${fiveDigits(number)}${sequenceSuffix(sequence)}`;
}

/** Whether a manifest's path is one that rpart could have written: a part file in this many value directories. */
export function isPartPath(path: string, depth: number): boolean {
  const names = path.split('/');
  const extension = /^part-\d+(?:_\d+)?\.(\w+)$/.exec(withoutCompression(names.pop() ?? ''))?.[1];
  const isPart = STORED_FORMATS.some((format) => FORMATS[format].extensions[0] === extension);
  return isPart && names.length === depth && names.every((name) => /^[^\\\0:]*=[^\\\0:]+$/.test(name));
}

/** Whether a path is one that a template could give: it stays inside, no name in it is hidden, and it has an extension. */
export function isNamedPath(path: string): boolean {
  return /\.\w+$/.test(path) && path.split('/').every((name) => /^[^._\\\0:][^\\\0:]*$/.test(name));
}
