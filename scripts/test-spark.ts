// Runs the tests in test/spark/ against real Spark and DuckDB, which it installs in a virtual environment.
// Any arguments are test files to run instead of them all.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { findTests, runTests } from './test-runner.ts';

const VENV = resolve('.venv');
const TESTS = 'test/spark';
const REQUIREMENTS = join(TESTS, 'requirements.txt');
/** A copy of the requirements, made once they are installed. */
const INSTALLED = join(VENV, 'requirements.txt');
const LEAST_JAVA = 17;
/** For one file of tests. A busy machine can take a minute to start one small cluster. */
const TIMEOUT_SECONDS = 3600;

function fail(message: string): never {
  console.error(`test:spark: ${message}`);
  process.exit(1);
}

function succeeds(program: string, args: string[]): boolean {
  return spawnSync(program, args, { stdio: 'inherit' }).status === 0;
}

function checkJava(): void {
  const { JAVA_HOME } = process.env;
  const { stderr } = spawnSync(JAVA_HOME ? join(JAVA_HOME, 'bin', 'java') : 'java', ['-version'], { encoding: 'utf8' });
  if (!(Number(/version "(\d+)/.exec(stderr ?? '')?.[1]) >= LEAST_JAVA))
    fail(`Spark needs Java ${LEAST_JAVA} or later; install it`);
}

function install(): void {
  if (fs.existsSync(INSTALLED) && fs.readFileSync(INSTALLED).equals(fs.readFileSync(REQUIREMENTS))) return;
  if (!succeeds('python3', ['-m', 'venv', VENV]))
    fail('cannot make a virtual environment; install Python 3.11 or later with venv');
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', REQUIREMENTS];
  if (!succeeds(join(VENV, 'bin', 'python'), pip)) fail(`pip could not install ${REQUIREMENTS}`);
  fs.copyFileSync(REQUIREMENTS, INSTALLED);
}

checkJava();
install();
const files = findTests(process.argv.length > 2 ? process.argv.slice(2) : [TESTS], '.spark.js');
const env = { ...process.env, PATH: join(VENV, 'bin') + delimiter + process.env.PATH };
process.exitCode = (await runTests(files, { jobs: 1, timeoutSeconds: TIMEOUT_SECONDS, env })) ? 0 : 1;
