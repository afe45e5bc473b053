// Runs tap test files, each in a process of its own, and prints the failures in full and a short summary.
// tap's own command loads hooks into every process, which costs more processor time than most of these files do.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Parser, type Result } from 'tap-parser';
import { stringify } from 'tap-yaml';

export interface RunOptions {
  /** How many files run at once. */
  jobs: number;
  /** For one file. */
  timeoutSeconds: number;
  env?: NodeJS.ProcessEnv;
}

/** Counts of assertions. A file that fails without a failed assertion counts as one. */
interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

interface FileResult extends Counts {
  file: string;
  /** What went wrong, or nothing. */
  report: string;
}

/** tap reports its own timeout, with what was still open. A process that is too stuck for that is killed this much later. */
const GRACE_SECONDS = 5;

/** The paths that are files, and the files under the others whose names end in `suffix`. */
export function findTests(paths: string[], suffix: string): string[] {
  return paths.flatMap((path) => {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
    const names = fs.readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith(suffix));
    return names.sort().map((name) => join(path, name));
  });
}

function describeFailure({ fullname, diag }: Result): string {
  return `not ok ${fullname}\n${diag ? stringify(diag).replace(/^(?=.)/gm, '  ') : ''}`;
}

/** Resolves to the output of a file, and to the reason if its process failed. */
function execute(file: string, { timeoutSeconds, env = process.env }: RunOptions) {
  const child = spawn(process.execPath, [file], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...env, TAP_TIMEOUT: String(timeoutSeconds) },
  });
  const output = { stdout: '', stderr: '', failure: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const kill = (): void => {
    output.failure = `did not end within ${timeoutSeconds} seconds`;
    child.kill('SIGKILL');
    // A process that the test started may still hold the pipes.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const timer = setTimeout(kill, (timeoutSeconds + GRACE_SECONDS) * 1000);
  return new Promise<typeof output>((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => {
      clearTimeout(timer);
      if (status !== 0) output.failure ||= `ended with ${signal ?? `status ${status}`}`;
      resolve(output);
    });
  });
}

async function runFile(file: string, options: RunOptions): Promise<FileResult> {
  const { stdout, stderr, failure } = await execute(file, options);
  const result = { file, passed: 0, failed: 0, skipped: 0, report: '' };
  const parser = new Parser({ name: file });
  let printed = '';
  parser.on('extra', (text: string) => (printed += text));
  parser.on('result', (assertion: Result) => {
    if (assertion.skip || assertion.todo) result.skipped++;
    else if (assertion.ok) result.passed++;
    else {
      result.failed++;
      result.report += describeFailure(assertion);
    }
  });
  parser.end(stdout);
  if (result.failed > 0) return { ...result, report: result.report + printed + stderr };
  if (!failure && parser.ok && result.passed + result.skipped > 0) return result;
  return { ...result, failed: 1, report: `not ok ${file} ${failure || 'is incomplete, or has no tests'}\n${stdout}${stderr}` };
}

function total(results: FileResult[]): Counts {
  const sum = (name: keyof Counts): number => results.reduce((count, result) => count + result[name], 0);
  return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
}

function describeFolder(folder: string, results: FileResult[]): string {
  const { passed, failed, skipped } = total(results);
  const notes = [`${passed} ok`, failed > 0 && `${failed} not ok`, skipped > 0 && `${skipped} skipped`];
  return `${folder.padEnd(20)} ${notes.filter(Boolean).join(', ')}`;
}

/** Prints a line for each folder as it finishes, and ends with `N passed, N failed`. Resolves to whether all passed. */
export async function runTests(files: string[], options: RunOptions): Promise<boolean> {
  if (files.length === 0) throw new Error('there are no test files to run');
  const results: FileResult[] = [];
  const waiting = files.values();
  async function runWaiting(): Promise<void> {
    for (const file of waiting) {
      const result = await runFile(file, options);
      results.push(result);
      if (result.report) console.log(`\n${result.report}`);
      const isSibling = (path: string): boolean => dirname(path) === dirname(file);
      const finished = results.filter((other) => isSibling(other.file));
      if (finished.length === files.filter(isSibling).length) console.log(describeFolder(dirname(file), finished));
    }
  }
  await Promise.all(Array.from({ length: options.jobs }, runWaiting));
  for (const { file, failed } of results) if (failed > 0) console.log(`FAILED ${file}`);
  const { passed, failed } = total(results);
  console.log(`${passed} passed, ${failed} failed`);
  return failed === 0;
}
