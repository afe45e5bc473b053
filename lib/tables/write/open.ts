// Decides what `out` names, and opens it before any input is read.

import { failedTo, RpartError, usage } from '../../errors.ts';
import { fileChunks } from '../../formats/chunks.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import { askedCompression, chosenCompression, compressionOfName } from '../../formats/compression/index.ts';
import type { FormatName } from '../../formats/format.ts';
import { FORMATS, formatOfName, isTypedFormat } from '../../formats/index.ts';
import { preambleOf, type Schema } from '../../formats/schema.ts';
import { openText, SAMPLE } from '../../formats/text/open.ts';
import { type Blocks, tapped } from '../../kernel/blocks.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { descriptorOf } from '../../system/channels.ts';
import { statOf } from '../../system/files.ts';
import { fromFooter } from '../read/parquet-source.ts';
import { DatasetOutput } from './dataset-output.ts';
import { checkCompressionName, checkTextOptions, checkTypedName, checkWritable } from './names.ts';
import type { DatasetOptions, OutputOptions } from './options.ts';
import { type Output, wipeError, wouldWipe } from './output.ts';
import { isPrinted, PRINTERS, type Print, printLines, rowFormatOf, withByteOrderMark } from './printers.ts';
import {
  type ByteSink,
  channelSink,
  compressingSink,
  fileSink,
  isWebStream,
  refuseTerminal,
  standardOutput,
  streamSink,
  webStreamSink,
} from './sinks.ts';

function checkForDataset(options: OutputOptions): asserts options is DatasetOptions {
  const { to, crlf, bom } = options;
  const flag = (isPrinted(to) && `--to ${to}`) || (crlf && '--crlf') || (bom && '--bom');
  const advice = to === 'json' ? '; its JSON is --to ndjson' : '';
  if (flag) throw usage(`${flag} is for printing and for one file, not for a dataset${advice}`);
}

/** For the commands that always write a directory. `usual` is the compression to use if the options do not say. */
export function openDatasetOutput(runtime: Runtime, options: OutputOptions, usual?: Compression): Promise<DatasetOutput> {
  const { out } = options;
  if (typeof out !== 'string' || out === '' || out === '-')
    throw usage('this writes a dataset, so -o takes the name of a directory');
  checkWritable(out);
  checkForDataset(options);
  // Snappy is for pages, and only the input may show that the parts are to be Parquet.
  const mayBeTyped = options.to === undefined || isTypedFormat(options.to);
  const isForPages = mayBeTyped && askedCompression(options) === 'snappy';
  return DatasetOutput.open(runtime, out, options, isForPages ? undefined : chosenCompression(options, usual));
}

/** Whether `out` is written into, not replaced: a stream, a device, a named pipe, or a descriptor that is open already. */
function isChannel(out: OutputOptions['out']): boolean {
  if (typeof out !== 'string' || out === '-' || descriptorOf(out) !== undefined) return true;
  try {
    const stat = statOf(out);
    return stat !== undefined && !stat.isFile() && !stat.isDirectory();
  } catch (error) {
    throw failedTo(`write to ${out}`, error);
  }
}

/** The file that `out` replaces, if any. */
export function fileOf({ out }: OutputOptions): string | undefined {
  return isChannel(out) ? undefined : String(out);
}

async function openPlainSink(workspace: Workspace, { out, sync }: OutputOptions): Promise<ByteSink> {
  if (out === '-' || out === process.stdout) return standardOutput(workspace);
  if (isWebStream(out)) return webStreamSink(workspace, out, 'the output stream');
  if (out === '' || (typeof out !== 'string' && typeof out?.write !== 'function'))
    throw usage('out takes a path, "-" or a writable stream');
  if (typeof out !== 'string') return streamSink(workspace, out, 'the output stream');
  if (isChannel(out)) return channelSink(workspace, out).catch((error) => Promise.reject(failedTo(`write to ${out}`, error)));
  if (statOf(out)?.isDirectory()) throw usage(`${out} is a directory, and this writes one file; choose another -o`);
  return fileSink(workspace, out, sync === true);
}

/** A file is replaced atomically, and compressed if its name says so. */
export async function openSink(workspace: Workspace, options: OutputOptions): Promise<ByteSink> {
  const file = fileOf(options);
  if (file !== undefined) checkWritable(file);
  if (isTypedFormat(formatOfName(file ?? '')))
    throw usage(`this writes text, so it cannot write ${file}; convert its output with rpart cat`);
  const compression = chosenCompression(options) ?? compressionOfName(file ?? '');
  const plain = await openPlainSink(workspace, options);
  if (compression) refuseTerminal(plain, `${compression.name} data`);
  return compression ? compressingSink(plain, compression, workspace.threads.count) : plain;
}

/** A name such as `sales.parquet` is as usual for a directory as for a file, so there the options decide. */
function namesDataset(path: string, { partitions, maxRows, maxSize, mode }: OutputOptions): boolean {
  const format = formatOfName(path);
  const asksForParts = (partitions ?? maxRows ?? maxSize) !== undefined || mode === 'append';
  if (path === '' || statOf(path)?.isDirectory()) return path !== '';
  return !compressionOfName(path) && (format === undefined || (isTypedFormat(format) && asksForParts));
}

function checkPrinting(options: OutputOptions, named: FormatName | undefined): void {
  const { out, partitions, maxRows, maxSize, name, mode, to } = options;
  const flag = Object.entries({ '-n': partitions, '--max-rows': maxRows, '--max-size': maxSize, '--name': name }).find(
    ([, value]) => value !== undefined,
  );
  if (flag) throw usage(`${flag[0]} makes part files, so it needs -o with the name of a directory`);
  if (mode !== undefined && mode !== 'error' && mode !== 'overwrite')
    throw usage(`--mode ${mode} is for a dataset, so it needs -o with the name of a directory`);
  if (options.mergeColumns || options.noManifest || options.manifest === false)
    throw usage(
      `${options.mergeColumns ? '--merge-columns' : '--no-manifest'} is for a dataset, so it needs -o with the name of a directory`,
    );
  if (!named) return;
  if (mode === 'error' && statOf(String(out)))
    throw new RpartError('OUTPUT_EXISTS', `${out} exists; leave out --mode error to replace it`);
  const fits = !to || named === 'lines' || to === named || to === formatOfName(String(out));
  if (!fits) throw usage(`--to ${to} contradicts the name ${out}`);
}

/** Whether a file has anything below the head that it is about to get. */
async function hasRows(workspace: Workspace, path: string, head: string): Promise<boolean> {
  try {
    const { chunks, typedFormat } = await openText(fileChunks(workspace, path), path, {
      workspace,
      encoding: undefined,
      notice() {},
    });
    if (typedFormat) return await fromFooter(workspace, path, path, (parquet) => parquet.countRows() > 0);
    const lines = (await chunks.peek(SAMPLE)).toString().match(/[^\r\n]*[^\s[\]][^\r\n]*/g) ?? [];
    return lines.length > head.split('\n').length - 1;
  } catch {
    return true;
  }
}

interface OpenPrinter {
  sink: ByteSink;
  /** Writes to the sink, and leaves it unfinished. */
  print(schema: Schema, rows: Blocks): Promise<void>;
}

async function openTextPrinter(workspace: Workspace, options: OutputOptions, file: string | undefined): Promise<OpenPrinter> {
  const { to, crlf, bom } = options;
  checkTextOptions(options);
  if (file !== undefined) checkCompressionName(file, options);
  const layOut: Print = isPrinted(to) ? PRINTERS[to].print : printLines;
  const sink = await openSink(workspace, options);
  async function print(schema: Schema, rows: Blocks): Promise<void> {
    const text = layOut(workspace.heap, schema, rows, crlf ? '\r\n' : '\n', sink.terminalWidth);
    for await (const chunk of bom ? withByteOrderMark(text) : text) await sink.write(chunk);
  }
  return { sink, print };
}

async function openParquetPrinter(workspace: Workspace, options: OutputOptions, file: string | undefined): Promise<OpenPrinter> {
  if (options.crlf || options.bom) throw usage(`${options.crlf ? '--crlf' : '--bom'} is for text, and does not go with Parquet`);
  if (file !== undefined) checkTypedName(file);
  const { printParquet } = await import('./parquet-output.ts');
  const sink = await openPlainSink(workspace, options);
  refuseTerminal(sink, 'Parquet');
  return { sink, print: (schema, rows) => printParquet(workspace, sink, schema, options, rows) };
}

/** For the commands that print unless they are given a directory. */
export async function openOutput(runtime: Runtime, options: OutputOptions): Promise<Output> {
  const { workspace, counters } = runtime;
  const file = fileOf(options);
  if (options.dropKeys) throw usage('--drop-keys is for value directories, which partition --by makes');
  if (file !== undefined) checkWritable(file);
  if (file !== undefined && namesDataset(file, options)) return openDatasetOutput(runtime, options);
  const extension = formatOfName(file ?? '');
  const named = extension && FORMATS[extension].writtenAs;
  checkPrinting(options, named);
  const { to, escapeFormulas } = options;
  if (extension === 'json' && to === undefined)
    runtime.notices.hint(`${file} gets NDJSON, a record on each line; for one JSON array, use --to json`);
  const isTyped = isTypedFormat(rowFormatOf(to) ?? named);
  const { sink, print } = await (isTyped ? openParquetPrinter : openTextPrinter)(workspace, options, file);

  const write: Output['write'] = async ({ schema }, rows) => {
    const counted = tapped(rows(workspace.memory), ({ count }) => (counters.rowsOut += count));
    await print(schema, counted);
    if (file && wouldWipe(counters, options.allowEmpty) && statOf(file) && (await hasRows(workspace, file, preambleOf(schema))))
      throw wipeError(file);
    counters.enter('committing');
    await workspace.yieldAndCheckAbort(true);
    await sink.finish();
    if (file) counters.filesWritten = 1;
  };
  return {
    to: rowFormatOf(to),
    escapeFormulas,
    isDataset: false,
    named: named === 'lines' ? undefined : named,
    staging: sink.staging,
    write,
  };
}
