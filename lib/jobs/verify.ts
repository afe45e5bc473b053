import { join } from 'node:path';
import type { Dataset, Totals } from '../dataset/dataset.ts';
import type { PartEntry } from '../dataset/manifest.ts';
import { isDesktopFile, isReservedName, SUCCESS } from '../dataset/names.ts';
import { PathSet } from '../dataset/path-set.ts';
import { counted, errorCode, type Fault, failedTo, printable, RpartError } from '../errors.ts';
import { drain } from '../kernel/blocks.ts';
import { runJob } from '../plan/run.ts';
import type { Stats } from '../runtime/counters.ts';
import { libraryOption } from '../runtime/options.ts';
import { RESOURCE_OPTIONS } from '../runtime/runtime.ts';
import { entriesOf, statOf } from '../system/files.ts';
import type { ReadContext, Signature } from '../tables/read/context.ts';
import { datasetSource } from '../tables/read/dataset-source.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openDataset } from '../tables/read/open.ts';
import { type JobOptions, READ_OPTIONS } from '../tables/read/options.ts';
import { Reader } from '../tables/read/reader.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import { Table } from '../tables/read/table.ts';
import { openSink } from '../tables/write/open.ts';
import type { OutputOptions } from '../tables/write/options.ts';

export interface VerifyOptions extends JobOptions {
  input: string;
  /** Gets a line for each fault, or one that says that all is well. Without it, nothing is printed. */
  out?: OutputOptions['out'];
}

/** What `verify` found in a dataset that is whole. */
export interface Verification extends Stats {
  files: number;
  partitions: number;
  rows: number;
  /** As stored. */
  bytes: number;
  /** Always empty. A dataset with faults rejects, and the error has them as its `faults`. */
  faults: Fault[];
}

/** How many faults the error's message names, and how many it carries. */
const NAMED = 10;
const KEPT = 10_000;

function lineOf({ kind, path, detail }: Fault): string {
  return `${kind}: ${path}${detail ? ` ${detail}` : ''}`;
}

async function* listedFaults(context: ReadContext, dataset: Dataset): AsyncGenerator<Fault> {
  const table = new Table(context, dataset.directory, [datasetSource(context, dataset)]);
  const reader = new Reader({ table, program: { steps: () => KEY_ONLY } });
  for (const part of table.parts()) {
    const entry = part.entry as PartEntry;
    const size = dataset.stat(entry)?.size;
    const before = reader.counts.records;
    if (size === undefined) {
      yield { kind: 'missing', path: entry.path };
    } else if (size !== entry.bytes || !(await dataset.isIntact(entry))) {
      yield { kind: 'changed', path: entry.path };
    } else {
      await drain(reader.read([part]));
      const rows = reader.counts.records - before;
      const detail = `has ${counted(rows, 'row')}, and the manifest says ${entry.rows}`;
      if (rows !== entry.rows) yield { kind: 'changed', path: entry.path, detail };
    }
  }
}

function* filesIn(directory: string, folder = ''): Generator<string> {
  for (const entry of entriesOf(join(directory, folder))) {
    if (folder === '' && isReservedName(entry.name)) continue;
    if (entry.isDirectory()) yield* filesIn(directory, `${folder}${entry.name}/`);
    else if (!isDesktopFile(entry.name)) yield folder + entry.name;
  }
}

async function* faultsOf(context: ReadContext, dataset: Dataset): AsyncGenerator<Fault> {
  yield* listedFaults(context, dataset);
  if (dataset.isPending)
    return context.notices.notice(
      `a commit to ${dataset.directory} is unfinished; rpart reads its new version whole, and the next write completes it`,
    );
  if (!statOf(join(dataset.directory, SUCCESS))) yield { kind: 'missing', path: SUCCESS };
  const listed = new PathSet();
  for await (const { path } of context.workspace.abortable(dataset.entries())) listed.add(path);
  for (const path of filesIn(dataset.directory)) {
    if (!listed.has(path)) yield { kind: 'unlisted', path };
    await context.workspace.yieldAndCheckAbort();
  }
}

function damaged(directory: string, faults: Fault[], count: number): RpartError {
  const named = faults.slice(0, NAMED).map(lineOf).join('; ');
  const more = count > NAMED ? `; and ${count - NAMED} more` : '';
  return new RpartError('DATASET_DAMAGED', `${directory} does not match its manifest (${named}${more})`, { faults });
}

export const verifyJob: Signature = {
  name: 'verify',
  options: {
    input: libraryOption(),
    out: libraryOption(),
    strict: { ...READ_OPTIONS.strict, group: undefined },
    ...RESOURCE_OPTIONS,
  },
};

/** Checks every file's size, checksum and rows against the manifest. Rejects with DATASET_DAMAGED if any is missing, changed or unlisted. */
export async function verify(options: VerifyOptions): Promise<Verification> {
  const inputs = inputsOf(options);
  let totals!: Totals;
  const stats = await runJob(verifyJob, options, inputs, async (context) => {
    const dataset = await openDataset(context, inputs, 'verify').checkEntries();
    const { directory } = dataset;
    totals = dataset.totals;
    const sink = options.out === undefined ? undefined : await openSink(context.workspace, options);
    const say = (line: string): Promise<void> | undefined => sink?.write(Buffer.from(`${printable(line)}\n`));
    const faults: Fault[] = [];
    let count = 0;
    try {
      for await (const fault of faultsOf(context, dataset)) {
        dataset.assertCurrent();
        if (count++ < KEPT) faults.push(fault);
        await say(lineOf(fault));
      }
    } catch (error) {
      // A reader that has seen enough faults must not turn the verdict into a success.
      if (count === 0 || errorCode((error as Error).cause) !== 'EPIPE') throw failedTo(`read ${directory}`, error);
      throw damaged(directory, faults, count);
    }
    if (count === 0) await say(`${directory} is whole: ${counted(totals.files, 'file')}, ${counted(totals.rows, 'row')}`);
    await sink?.finish();
    if (count > 0) throw damaged(directory, faults, count);
  });
  return { ...stats, ...totals, faults: [] };
}
