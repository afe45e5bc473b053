// One run of a job: its workspace, its counters, and where its notices and bad records go.
import fs from 'node:fs';
import { counted, failedTo, printable, RpartError, usage } from '../errors.ts';
import type { Rejection, ScanListener } from '../formats/scan/driver.ts';
import { type ReadSettings, readSettings } from '../formats/settings.ts';
import { wholeNumber } from '../runtime/checks.ts';
import { Workspace } from '../runtime/workspace.ts';
import { MB, parseSize } from '../sizes.ts';
import { descriptorOf } from '../system/channels.ts';
import { ignoring, isSameFile, namesSameFile, statOf } from '../system/files.ts';
import { coreCount, peakMemory } from '../system/machine.ts';
import { RejectsFile } from '../tables/read/rejects.ts';
import type { Input, JobOptions, OutputOptions, Phase, Stats } from './options.ts';

export const DEFAULT_MEMORY = '256MB';
const PROGRESS_MS = 100;
/** Thousands of files may each have the same thing to say. */
const MAX_NOTICES = 100;

export class Job extends Workspace {
  readonly options: JobOptions;
  readonly settings: ReadSettings;
  readonly counters = { rowsOut: 0, rowsRejected: 0, rowsCopied: 0, filesRead: 0, filesWritten: 0, shuffles: 0, bytesRead: 0 };
  /** What each reader has counted. */
  readonly counts: ScanListener['counts'][] = [];
  /** Infinity if some input's size is unknown. */
  totalBytes = 0;
  hasEmptyInput = false;
  /** What has been found out about the input, by name. It is kept only where other processes take the job up. */
  findings: Map<string, unknown> | undefined;
  readonly #notices = new Set<string>();
  readonly #started = Date.now();
  #rejects: RejectsFile | undefined;
  #phase: Phase = 'reading';
  #lastProgress = Date.now();

  constructor(options: JobOptions) {
    const settings = readSettings(options);
    const memory = parseSize(options.memory ?? DEFAULT_MEMORY, '--memory');
    const threads = wholeNumber(options.threads, '--threads') ?? coreCount();
    wholeNumber(options.maxRejects, '--max-rejects', 0);
    if (options.maxRejects !== undefined && options.rejects === undefined) throw usage('--max-rejects needs --rejects FILE');
    // The room for what a record could become is address space, and hardly any of it is ever resident.
    super({ memory, threads, headroom: 48 * settings.maxRecord + 128 * MB, tmp: options.tmp, signal: options.signal });
    this.options = options;
    this.settings = settings;
  }

  /** Says each thing once. Under `strict` it throws instead. */
  notice(message: string): void {
    if (this.options.strict) throw new RpartError('STRICT', `${message} (an error because of --strict)`);
    if (this.#notices.has(message) || this.#notices.size > MAX_NOTICES) return;
    this.#notices.add(message);
    this.options.onNotice?.(this.#notices.size > MAX_NOTICES ? 'further notices are left out' : printable(message));
  }

  /** Returns the finding of this name, and makes it if there is none. It must survive JSON. */
  async finding<T>(name: string, find: () => T | Promise<T>): Promise<T> {
    const found = (this.findings?.get(name) as T | undefined) ?? (await find());
    this.findings?.set(name, found);
    return found;
  }

  /** Refuses the file that standard output leads to: a job that read its own rows would go on until the disk is full. */
  checkNotOutput(path: string): void {
    const { out } = this.options as OutputOptions;
    const fd = typeof out !== 'string' ? undefined : out === '-' ? 1 : descriptorOf(out);
    const written = fd === undefined ? undefined : ignoring(['EBADF'], () => fs.fstatSync(fd));
    if (!written?.isFile() || !isSameFile(written, path === '-' ? fs.fstatSync(0) : statOf(path))) return;
    throw usage(
      `the output is redirected to ${path === '-' ? 'the file on standard input' : `the input ${path}`}; to replace a file, use -o`,
    );
  }

  async openRejects(inputs: readonly Input[]): Promise<void> {
    const { rejects, out } = this.options as JobOptions & OutputOptions;
    if (rejects === undefined) return;
    const existing = statOf(rejects);
    const others = inputs.map((path) => (path === '-' ? fs.fstatSync(0) : typeof path === 'string' ? statOf(path) : undefined));
    if (
      (typeof out === 'string' && namesSameFile(rejects, out)) ||
      (existing?.isFile() && others.some((other) => isSameFile(existing, other)))
    ) {
      throw usage(`--rejects would overwrite ${rejects}, which is an input or the output; name another file`);
    }
    const file = await RejectsFile.open(this, rejects);
    this.defer(() => file.close());
    this.#rejects = file;
  }

  reject(error: RpartError, reason: string): Rejection {
    const { maxRejects = Infinity } = this.options;
    if (!this.#rejects) throw error;
    if (this.counters.rowsRejected >= maxRejects) {
      const { code, file, line, column, value } = error;
      throw new RpartError(code, `${reason}; --max-rejects allows ${counted(maxRejects, 'bad record')}`, {
        file,
        line,
        column,
        value,
      });
    }
    this.counters.rowsRejected++;
    return this.#rejects.add(error, reason);
  }

  #total(counter: keyof ScanListener['counts']): number {
    return this.counts.reduce((sum, counts) => sum + counts[counter], 0);
  }

  /** The rows read, less those rejected. */
  get rowsRead(): number {
    return this.#total('records') + this.counters.rowsCopied;
  }

  enter(phase: Phase): void {
    // Nothing is published until the rejected rows are safe.
    if (phase === 'committing' || phase === 'done') this.#rejects?.flush();
    if (phase === this.#phase) return;
    if (this.#phase === 'surveying') this.counters.bytesRead = 0;
    this.#phase = phase;
    this.#report();
  }

  protected override onYield(): void {
    if (Date.now() - this.#lastProgress >= PROGRESS_MS) this.#report();
  }

  #report(): void {
    this.#lastProgress = Date.now();
    this.options.onProgress?.({
      phase: this.#phase,
      rows: this.rowsRead + this.counters.rowsRejected,
      rowsOut: this.counters.rowsOut,
      blankLines: this.#total('blanks'),
      bytes: this.counters.bytesRead,
      totalBytes: Number.isFinite(this.totalBytes) ? this.totalBytes : undefined,
      seconds: (Date.now() - this.#started) / 1000,
    });
  }

  stats(): Stats {
    const { rowsOut, rowsRejected, filesRead, filesWritten, shuffles } = this.counters;
    const moved = { rowsIn: this.rowsRead + rowsRejected, rowsOut, rowsRejected, filesRead, filesWritten };
    return {
      ...moved,
      spilledBytes: this.spilledBytes,
      shuffles,
      seconds: (Date.now() - this.#started) / 1000,
      peakMemory: peakMemory(),
    };
  }
}

function checkInputs(inputs: readonly Input[]): void {
  if (inputs.length === 0) throw usage('there is no input');
  if (inputs.filter((input) => input === '-').length > 1) throw usage('standard input can be read only once');
  for (const input of inputs) {
    if (typeof input !== 'string' && !(Symbol.asyncIterator in Object(input)))
      throw usage('an input is a path or a stream of bytes');
    if (typeof input === 'string' && input !== '-' && !statOf(input)) {
      throw new RpartError('INPUT_MISSING', `there is no such input as ${input}`, { file: input });
    }
  }
}

type Stream = Partial<Pick<NodeJS.ReadWriteStream, 'on'> & { destroy(): void }>;

/** A stream may fail before its turn comes. The error is met again when it is read. */
export function holdErrors(inputs: readonly Input[]): void {
  for (const stream of inputs as readonly Stream[]) stream?.on?.('error', () => {});
}

export function destroyInputs(inputs: readonly Input[]): void {
  for (const stream of inputs as readonly Stream[]) stream?.destroy?.();
}

/** Opens a job on its inputs, if it has any to read. It must be closed. */
export async function startJob(options: JobOptions, given: readonly Input[] | undefined): Promise<Job> {
  const inputs = given ?? [];
  holdErrors(inputs);
  let job: Job | undefined;
  const release = (): void => destroyInputs(inputs);
  try {
    job = new Job(options);
    job.defer(release);
    if (given) checkInputs(given);
    for (const input of inputs) if (typeof input === 'string') job.checkNotOutput(input);
    await job.openRejects(inputs);
    await job.sweepSpills();
    await job.yieldAndCheckAbort();
    return job;
  } catch (error) {
    await (job ? job.close(false) : release());
    throw failedTo('open the input', error);
  }
}

/** Runs a job, and leaves nothing open or half written however it ends. */
export async function runJob(
  options: JobOptions & OutputOptions,
  inputs: readonly Input[] | undefined,
  work: (job: Job) => Promise<void>,
): Promise<Stats> {
  const { out } = options;
  const stream = typeof out === 'object' && out !== process.stdout && out !== process.stderr ? out : undefined;
  let job: Job | undefined;
  let succeeded = false;
  stream?.on?.('error', () => {});
  try {
    job = await startJob(options, inputs);
    await work(job);
    succeeded = true;
  } catch (error) {
    stream?.destroy?.();
    throw error;
  } finally {
    await job?.close(succeeded);
  }
  job.enter('done');
  return job.stats();
}

export function inputsOf({ input }: { input?: Input | readonly Input[] }): Input[] {
  return input === undefined ? [] : Array.isArray(input) ? input : [input as Input];
}
