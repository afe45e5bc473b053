// From the bytes of an input to its text: compression, binary files, byte-order marks and encodings.

import { isUtf8 } from 'node:buffer';
import { RpartError } from '../../errors.ts';
import { validLength } from '../../kernel/utf8.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import { type Chunks, Lookahead } from '../chunks.ts';
import type { ReserveWindow } from '../compression/compression.ts';
import { compressionOfContent, MAGIC_BYTES } from '../compression/index.ts';
import { ZIP_MAGIC } from '../compression/zip/magic.ts';
import type { FormatName } from '../format.ts';
import { formatOfContent } from '../index.ts';
import { type Decoding, decode, markOf } from './encoding.ts';
import type { Guess } from './guess-encoding.ts';

/** Detection sees exactly this much, so that its verdict never depends on how the input arrives. */
export const SAMPLE = 64 * KB;

const BINARY: [RegExp, string][] = [
  [ZIP_MAGIC, 'a zip archive or an xlsx workbook; give a zip as an input of its own, or export a workbook as CSV'],
  [/^\xd0\xcf\x11\xe0/, 'an xls workbook; export it as CSV'],
  [/^(ARROW1\0|Obj\x01|SQLite format 3\0|%PDF-\d|\x89PNG)/, 'Arrow, Avro, SQLite, PDF or an image; export it as CSV or NDJSON'],
  [/^BZh\d1AY&SY/, 'bzip2 data; pipe it through bzip2 -dc'],
  [/^.{257}ustar[\0 ]/s, 'a tar archive; unpack it'],
];

function refuseBinary(sample: Buffer, name: string): void {
  const start = sample.toString('latin1', 0, 4 * KB);
  if (/^([^\0]\0){3}|^(\0[^\0]){3}/.test(start)) {
    const encoding = sample[0] === 0 ? 'utf-16be' : 'utf-16le';
    const message = `the text looks like UTF-16 with no byte-order mark; read it with --encoding ${encoding}`;
    throw new RpartError('BAD_ENCODING', message, { file: name, line: 1 });
  }
  // Random bytes are one tenth control characters. Text has the odd NUL, and may be separated by ^A or ^_.
  const controls = start.match(/[\0\x02-\x08\x0e-\x1a]/g)?.length ?? 0;
  const isNoise =
    controls >= 4 &&
    controls > start.length / 20 &&
    !(/^[^\0-\x08\x0e-\x1a]+[\r\n]/.test(start) && validLength(sample) >= start.length - 3);
  const kind = BINARY.find(([magic]) => magic.test(start))?.[1] ?? (isNoise ? 'not text' : undefined);
  if (kind) throw new RpartError('BAD_INPUT', `${name} is a binary file: it is ${kind}`, { file: name });
}

/** A log may have the escape character, for its colours. */
function isPlainText(line: Buffer): boolean {
  return isUtf8(line) && !/[\0-\x08\x0e-\x1a]/.test(line.toString('latin1'));
}

export interface Text {
  /** UTF-8, not yet validated. A decoder replaces them with its own. */
  chunks: Lookahead;
  decoding: Decoding;
  /** The size of the byte-order mark. */
  offset: number;
  /** Set if the input is no text but a file of this typed format. `chunks` are then its bytes. */
  typedFormat?: FormatName;
}

export interface TextOptions {
  workspace: Workspace;
  encoding: string | undefined;
  /** The input may come a line at a time, so nothing waits for more than a line unless that is not plain UTF-8. */
  flows?: boolean;
  notice(message: string): void;
  reserveWindow?: ReserveWindow;
}

export async function openText(source: Chunks, name: string, options: TextOptions): Promise<Text> {
  const { flows = false } = options;
  const onGuess = ({ encoding, rival }: Guess): void => {
    decoding.encoding = encoding;
    const advice = rival ? `that is in doubt, as it may be ${rival}: name its encoding with` : 'if that is wrong, use';
    options.notice(`${name} is not UTF-8, and is read as ${encoding}; ${advice} --encoding`);
  };
  const decoding: Decoding = { transcoded: false, onGuess };
  let bytes = new Lookahead(source);
  const compression = compressionOfContent(await bytes.peekLine(MAGIC_BYTES));
  if (compression) {
    decoding.transcoded = true;
    decoding.compression = compression.name;
    bytes = new Lookahead(compression.decompress(bytes, name, options.workspace, options.reserveWindow));
    const inner = compressionOfContent(await bytes.peekLine(MAGIC_BYTES));
    if (inner)
      throw new RpartError('BAD_INPUT', `${name} is ${inner.name} inside ${compression.name}; decompress it once first`, {
        file: name,
      });
  }
  const line = flows ? await bytes.peekLine(SAMPLE) : undefined;
  const sample = line && isPlainText(line) ? line : await bytes.peek(SAMPLE);
  const typedFormat = formatOfContent(sample);
  if (typedFormat) return { chunks: bytes, decoding, offset: 0, typedFormat };
  const mark = markOf(sample);
  if (!mark && !/^(utf-?(16|32)|ucs)/i.test(options.encoding ?? '')) refuseBinary(sample, name);
  // A program that reads a mark as text and adds its own leaves two.
  while (mark && markOf(await bytes.peekLine(4))?.encoding === mark.encoding) bytes.drop(mark.size);
  decoding.encoding = mark?.encoding ?? options.encoding;
  return {
    chunks: new Lookahead(decode(bytes, decoding.encoding, decoding, flows)),
    decoding,
    offset: bytes.dropped,
  };
}
