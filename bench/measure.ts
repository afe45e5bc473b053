// Runs one command and measures it from outside.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';

/** Relative to a command's working directory: the empty folders for its output and for its spill files. */
export const OUT = 'out';
export const TMP = 'tmp';
/** Beside them, the file for rpart's `--stats`. */
export const STATS = 'stats.json';

/** Without the variables that change how Node starts. Loading extra certificates alone can take longer than the rest of it. */
export const ENVIRONMENT = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

export interface Command {
  argv: string[];
  env?: Record<string, string>;
  /** A file that `cat` pipes to it. The time includes `cat`, and the memory does not. */
  stdin?: string;
  /** The name, in `OUT`, for what it prints. */
  stdout?: string;
}

export interface Sample {
  seconds: number;
  /** The peak resident size of the command's largest process. */
  peakBytes: number;
  /** If the command wrote `STATS`. */
  spilledBytes?: number;
}

/** A command did not finish its work. */
export class Failure extends Error {}

/** What a command prints, or undefined if it is not installed or fails. */
export function outputOf(program: string, ...args: string[]): string | undefined {
  try {
    return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch {
    return undefined;
  }
}

/** Node cannot ask for a child's peak memory, and GNU time can. */
export const GNU_TIME = ['time', 'gtime'].find((name) => outputOf(name, '-f', '%M', 'true') !== undefined);

function complaint(log: string): string | undefined {
  const lines = fs.readFileSync(log, 'utf8').split('\n');
  const line = lines.findLast((text) => /^\S*(error|exception)\b/i.test(text)) ?? lines.findLast((text) => text.trim());
  return line?.replace(/\/\S*\//g, '').slice(0, 120);
}

function spilledBytes(stats: string): number | undefined {
  return fs.existsSync(stats) ? (JSON.parse(fs.readFileSync(stats, 'utf8')) as Sample).spilledBytes : undefined;
}

/** Empties `scratch`, writes dirty pages out, and only then starts the clock. The output is left in `scratch`. */
export async function measure(command: Command, scratch: string, limitSeconds: number, signal: AbortSignal): Promise<Sample> {
  fs.rmSync(scratch, { recursive: true, force: true });
  for (const folder of [OUT, TMP]) fs.mkdirSync(join(scratch, folder), { recursive: true });
  execFileSync('sync');
  signal.throwIfAborted();

  const [log, peak] = [join(scratch, 'log'), join(scratch, 'peak')];
  const timed = [GNU_TIME as string, '-f', '%M', '-o', peak, ...command.argv];
  const [program, ...args] = command.stdin ? ['sh', '-c', 'cat "$0" | "$@"', command.stdin, ...timed] : timed;
  const stdout = fs.openSync(command.stdout ? join(scratch, OUT, command.stdout) : log, 'a');
  const stderr = fs.openSync(log, 'a');
  const env = { ...ENVIRONMENT, TMPDIR: join(scratch, TMP), ...command.env };

  const start = performance.now();
  // In a process group of its own, so that a whole pipeline can be stopped.
  const child = spawn(program as string, args, { cwd: scratch, env, stdio: ['ignore', stdout, stderr], detached: true });
  const stop = (): boolean => process.kill(-(child.pid as number), 'SIGKILL');
  const timer = setTimeout(stop, limitSeconds * 1000);
  signal.addEventListener('abort', stop);
  try {
    const [status] = await once(child, 'exit');
    const seconds = (performance.now() - start) / 1000;
    signal.throwIfAborted();
    if (status !== 0 && seconds >= limitSeconds) throw new Failure(`stopped after ${limitSeconds} s`);
    if (status !== 0) throw new Failure(`failed: ${complaint(log) ?? `exit status ${status}`}`);
    return { seconds, peakBytes: Number(fs.readFileSync(peak, 'utf8')) * 1024, spilledBytes: spilledBytes(join(scratch, STATS)) };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
    fs.closeSync(stdout);
    fs.closeSync(stderr);
  }
}
