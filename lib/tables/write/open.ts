// Decides what `out` names, and opens it before any input is read.

import { MODES } from '../../dataset/placement.ts';
import { failedTo, RpartError, usage } from '../../errors.ts';
import { fileChunks } from '../../formats/chunks.ts';
import { type Format, formatOfName, preambleOf } from '../../formats/schema.ts';
import { openText, SAMPLE } from '../../formats/text/open.ts';
import type { Job } from '../../jobs/job.ts';
import type { OutputOptions } from '../../jobs/options.ts';
import { tapped } from '../../kernel/blocks.ts';
import { HASH_NAMES } from '../../keys/hash.ts';
import { oneOf, partitionCount } from '../../runtime/checks.ts';
import { descriptorOf } from '../../system/channels.ts';
import { statOf } from '../../system/files.ts';
import { DatasetOutput } from './dataset-output.ts';
import { asLines } from './lines.ts';
import { type Output, wipeError, wouldWipe } from './output.ts';
import { channelSink, fileSink, gzipSink, type Sink, standardOutput, streamSink } from './sinks.ts';

function checkOptions(options: OutputOptions): void {
  partitionCount(options.partitions);
  oneOf(options.hash, HASH_NAMES, '--hash');
  oneOf(options.mode, MODES, '--mode');
  oneOf(options.to, ['csv', 'tsv', 'ndjson'], '--to');
}

/** For the commands that always write a directory. */
export function openDatasetOutput(job: Job, options: OutputOptions): Promise<DatasetOutput> {
  const { out } = options;
  checkOptions(options);
  if (typeof out !== 'string' || out === '' || out === '-')
    throw usage('this writes a dataset, so -o takes the name of a directory');
  return DatasetOutput.open(job, out, options);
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

async function openPlainSink(job: Job, { out, sync }: OutputOptions): Promise<Sink> {
  if (out === '-' || out === process.stdout) return standardOutput(job);
  if (out === '' || (typeof out !== 'string' && typeof out?.write !== 'function'))
    throw usage('out takes a path, "-" or a writable stream');
  if (typeof out !== 'string') return streamSink(job, out, 'the output stream');
  if (isChannel(out)) return channelSink(job, out).catch((error) => Promise.reject(failedTo(`write to ${out}`, error)));
  if (statOf(out)?.isDirectory()) throw usage(`${out} is a directory, and this writes one file; choose another -o`);
  return fileSink(job, out, sync === true);
}

/** A file is replaced atomically, and compressed if its name says so. */
export async function openSink(job: Job, options: OutputOptions): Promise<Sink> {
  const plain = await openPlainSink(job, options);
  return options.gzip || /\.gz$/i.test(fileOf(options) ?? '') ? gzipSink(plain, job.threads.count) : plain;
}

function namesDataset(path: string): boolean {
  return path !== '' && (statOf(path)?.isDirectory() || (formatOfName(path) === undefined && !/\.gz$/i.test(path)));
}

function checkPrinting({ out, partitions, maxRows, maxSize, mode, to, gzip }: OutputOptions, named: Format | undefined): void {
  const flag = Object.entries({ '-n': partitions, '--max-rows': maxRows, '--max-size': maxSize }).find(
    ([, value]) => value !== undefined,
  );
  if (flag) throw usage(`${flag[0]} makes part files, so it needs -o with the name of a directory`);
  if (mode !== undefined && mode !== 'error' && mode !== 'overwrite')
    throw usage(`--mode ${mode} is for a dataset, so it needs -o with the name of a directory`);
  if (!named) return;
  if (mode === 'error' && statOf(String(out)))
    throw new RpartError('OUTPUT_EXISTS', `${out} exists; leave out --mode error to replace it`);
  if (to && named !== 'lines' && to !== named) throw usage(`--to ${to} contradicts the name ${out}`);
  if (gzip && !/\.gz$/i.test(String(out))) throw usage(`with --gzip, name the file ${out}.gz`);
}

/** Whether a file has anything below the head that it is about to get. */
async function hasRows(job: Job, path: string, head: string): Promise<boolean> {
  try {
    const { chunks } = await openText(fileChunks(job, path), path, { encoding: undefined, notice() {} });
    const lines = (await chunks.peek(SAMPLE)).toString().match(/[^\r\n]*\S[^\r\n]*/g) ?? [];
    return lines.length > head.split('\n').length - 1;
  } catch {
    return true;
  }
}

/** For the commands that print unless they are given a directory. */
export async function openOutput(job: Job, options: OutputOptions): Promise<Output> {
  const file = fileOf(options);
  if (options.dropKeys) throw usage('--drop-keys is for value directories, which partition --by makes');
  if (file !== undefined && namesDataset(file)) return openDatasetOutput(job, options);
  const extension = formatOfName(file ?? '');
  const named = extension === 'json' ? 'ndjson' : extension;
  checkOptions(options);
  checkPrinting(options, named);
  const sink = await openSink(job, options);

  const write: Output['write'] = async ({ schema }, rows) => {
    // The head waits for the first rows, so that an input which is refused prints nothing.
    let head = preambleOf(schema);
    const writeHead = async (): Promise<void> => {
      if (head !== '') await sink.write(Buffer.from(head));
      head = '';
    };
    for await (const chunk of asLines(
      job.heap,
      tapped(rows(job.memory), ({ count }) => (job.counters.rowsOut += count)),
    )) {
      await writeHead();
      await sink.write(chunk);
    }
    await writeHead();
    if (file && wouldWipe(job, options) && statOf(file) && (await hasRows(job, file, preambleOf(schema)))) throw wipeError(file);
    job.enter('committing');
    await job.yieldAndCheckAbort(true);
    await sink.finish();
    if (file) job.counters.filesWritten = 1;
  };
  return { options, isDataset: false, named: named === 'lines' ? undefined : named, staging: sink.staging, write };
}
