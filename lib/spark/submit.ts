// Runs application.py through spark-submit, and keeps Spark's log out of sight unless it fails.

import fs from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import applicationSource from 'spark-application.source';
import taskSource from 'spark-task.source';
import { failedTo, printable, quoted, RpartError, type RpartErrorCode, usage } from '../errors.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { KB } from '../sizes.ts';
import { ifExists, ignoring, withFile } from '../system/files.ts';

const APPLICATION = 'rpart-application.py';
/** How long Spark has to stop its executors. */
const GRACE_MS = 10_000;
const LOG_BYTES = 256 * KB;
const LOG_LINES = 40;
/** Most of a failed job's log is the frames of Java's and Python's stack traces, which are indented. */
const NOISE = /^\s|^$|^\S+ \S+ INFO /;

export interface Submission {
  name: string;
  /** What each task is given, as JSON. */
  spec: unknown;
  splits: number;
  reducers: number;
}

/** What application.py is given. The first two are files for the executors. */
interface Application extends Pick<Submission, 'splits' | 'reducers'> {
  script: string;
  spec: string;
  /** Where to write the `Outcome`. */
  outcome: string;
  /** The process to stop with. */
  owner: number;
}

interface Outcome {
  attempts?: string[];
  failure?: { code: RpartErrorCode; message: string };
}

function isProgram(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}

function findSparkSubmit(): string {
  const { PATH = '', SPARK_HOME } = process.env;
  const folders = [...PATH.split(delimiter).filter(Boolean), ...(SPARK_HOME ? [join(SPARK_HOME, 'bin')] : [])];
  const program = folders.map((folder) => resolve(folder, 'spark-submit')).find(isProgram);
  if (program) return program;
  throw new RpartError(
    'SPARK',
    '--engine spark needs spark-submit, which is neither on PATH nor under SPARK_HOME; install Java 17 and Spark (pip install pyspark)',
  );
}

function parseSetting(setting: string): [string, string] {
  const [, key, value] = /^([^=\s]+)=(.*)$/s.exec(setting) ?? [];
  if (key === undefined || value === undefined) throw usage(`--conf takes KEY=VALUE, not ${quoted(String(setting))}`);
  return [key, value];
}

function endOfLog(path: string): string {
  const start = Math.max(fs.statSync(path).size - LOG_BYTES, 0);
  const buffer = Buffer.alloc(LOG_BYTES);
  const size = withFile(path, 'r', (fd) => fs.readSync(fd, buffer, 0, LOG_BYTES, start));
  const lines = buffer.toString('utf8', 0, size).split(/\r?\n/);
  const telling = lines.slice(start > 0 ? 1 : 0).filter((line) => !NOISE.test(line));
  return telling.slice(-LOG_LINES).map(printable).join('\n');
}

export class Spark {
  readonly conf: ReadonlyMap<string, string>;
  readonly #workspace: Workspace;
  readonly #master: string | undefined;
  readonly #program: string;

  /** With no master, Spark's own configuration names it. Throws if Spark is not installed. */
  constructor(workspace: Workspace, master: string | undefined, conf: string | readonly string[] = []) {
    if (master === '') throw usage("--master takes the URL of Spark's master, such as spark://host:7077");
    this.conf = new Map([conf].flat().map(parseSetting));
    this.#workspace = workspace;
    this.#master = master;
    this.#program = findSparkSubmit();
  }

  /** Returns the name of one successful attempt for each reducer, in order. Spark is stopped if the workspace closes first. */
  async run({ name, spec, splits, reducers }: Submission): Promise<string[]> {
    const workspace = this.#workspace;
    const folder = resolve(workspace.spillPath());
    const [path, log] = [join(folder, 'application.json'), join(folder, 'log')];
    const application: Application = {
      script: join(folder, 'rpart-task.mjs'),
      spec: join(folder, 'rpart-work.json'),
      outcome: join(folder, 'outcome.json'),
      owner: process.pid,
      splits,
      reducers,
    };
    workspace.spilling(() => {
      fs.mkdirSync(folder);
      fs.writeFileSync(application.script, taskSource);
      fs.writeFileSync(join(folder, APPLICATION), applicationSource);
      fs.writeFileSync(application.spec, JSON.stringify(spec));
      fs.writeFileSync(path, JSON.stringify(application));
    });
    const ending = await this.#submit(name, path, log);
    const outcome: Outcome = JSON.parse(ifExists(() => fs.readFileSync(application.outcome, 'utf8')) || '{}');
    if (outcome.attempts) return outcome.attempts;
    if (outcome.failure) throw new RpartError(outcome.failure.code, outcome.failure.message);
    throw new RpartError('SPARK', `the Spark job failed: spark-submit ${ending}`, { log: endOfLog(log) });
  }

  /** Returns how spark-submit ended. */
  async #submit(name: string, application: string, log: string): Promise<string> {
    const workspace = this.#workspace;
    const args = [
      ...(this.#master === undefined ? [] : ['--master', this.#master]),
      ...['--deploy-mode', 'client', '--name', this.conf.get('spark.app.name') ?? name],
      ...[...this.conf].flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
      ...[join(dirname(application), APPLICATION), application],
    ];
    const { spawn } = process.getBuiltinModule('node:child_process');
    // In a process group of their own, the JVM and its Python can be stopped together.
    const child = workspace.spilling(() =>
      withFile(log, 'w', (fd) => spawn(this.#program, args, { stdio: ['ignore', fd, fd], detached: true })),
    );
    const ended = new Promise<string>((done, fail) => {
      child.on('error', (error) => fail(failedTo(`start ${this.#program}`, error)));
      child.on('exit', (status, signal) => done(signal ? `was killed by ${signal}` : `ended with status ${status}`));
    });
    const send = (signal: NodeJS.Signals): unknown =>
      ignoring(['ESRCH', 'EPERM'], () => child.pid !== undefined && process.kill(-child.pid, signal));
    const stop = workspace.defer(async () => {
      const timer = setTimeout(send, GRACE_MS, 'SIGKILL');
      send('SIGTERM');
      await ended.catch(() => {});
      clearTimeout(timer);
    });
    return workspace.raceAbort(ended).finally(stop);
  }
}
