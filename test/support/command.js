// Running the built command in a scratch folder, and looking at what it left there.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import onSpawn from 'process-on-spawn';

// tap would load its hooks into every child, which is then no longer the command that users run.
onSpawn.removeAllListeners();

export const RPART = fileURLToPath(new URL('../../dist/rpart.cjs', import.meta.url));

/** Far longer than any test takes. A command that hangs then fails its own test. */
const TIMEOUT_MS = 120_000;

/** Writes `{ 'relative/path': content }` under a directory. */
export function writeTree(directory, files) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(directory, path)), { recursive: true });
    fs.writeFileSync(join(directory, path), content);
  }
}

/** The sorted paths of the files under a directory, hidden ones too. An empty directory is listed with a final `/`. */
export function listTree(directory) {
  const paths = fs.readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return [entry.name];
    const inside = listTree(join(directory, entry.name));
    return inside.length > 0 ? inside.map((path) => `${entry.name}/${path}`) : [`${entry.name}/`];
  });
  return paths.sort();
}

/** The opposite of `writeTree`. With the encoding `null`, the contents are buffers. */
export function readTree(directory, encoding = 'utf8') {
  const read = (path) => (path.endsWith('/') ? '' : fs.readFileSync(join(directory, path), encoding));
  return Object.fromEntries(listTree(directory).map((path) => [path, read(path)]));
}

/** A dataset's part files alone. */
export function readPartFiles(directory, encoding) {
  return Object.fromEntries(Object.entries(readTree(directory, encoding)).filter(([path]) => /(^|\/)part-/.test(path)));
}

/** A string is split at its spaces. */
function wordsOf(args) {
  return typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
}

/** A folder that lasts as long as the test, holding `files`. Commands run in it, and spill to its `tmp`, which is outside it. */
export function scratch(t, files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(os.tmpdir(), 'rpart.test-')));
  t.teardown(() => fs.rmSync(root, { recursive: true, force: true }));
  const [cwd, tmp] = ['work', 'tmp'].map((name) => join(root, name));
  for (const folder of [cwd, tmp]) fs.mkdirSync(folder);
  writeTree(cwd, files);
  const path = (...names) => join(cwd, ...names);
  const settings = ({ env, ...options } = {}) => ({
    cwd,
    env: { PATH: process.env.PATH, TMPDIR: tmp, NODE: process.execPath, RPART, ...env },
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
    ...options,
  });
  function run(program, args, options) {
    const { status, signal, stdout, stderr } = spawnSync(
      program,
      args,
      settings({ encoding: 'utf8', maxBuffer: 2 ** 30, ...options }),
    );
    return { status, signal, stdout, stderr };
  }

  return {
    cwd,
    tmp,
    path,
    write: (more) => writeTree(cwd, more),
    read: (name, encoding = 'utf8') => fs.readFileSync(path(name), encoding),
    exists: (name) => fs.existsSync(path(name)),
    list: (name = '.') => listTree(path(name)),
    tree: (name = '.', encoding = 'utf8') => readTree(path(name), encoding),
    parts: (name, encoding = 'utf8') => readPartFiles(path(name), encoding),

    /** Runs the command to its end, and returns `{ status, signal, stdout, stderr }`. The options are `spawnSync`'s, such as `input`. */
    rpart: (args, options) => run(process.execPath, [RPART, ...wordsOf(args)], options),

    /** The same for a line of bash, in which `rpart` is the command. A pipeline fails if any part of it does. */
    shell: (line, options) =>
      run('bash', ['--norc', '-c', `set -o pipefail; rpart() { "$NODE" "$RPART" "$@"; }; ${line}`], options),

    /** Starts the command with its input open. The child's `done` resolves to what `rpart` returns. */
    start(args, options) {
      const child = spawn(process.execPath, [RPART, ...wordsOf(args)], settings(options));
      const output = { stdout: '', stderr: '' };
      for (const name of Object.keys(output)) child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
      child.stdin?.on('error', () => {});
      t.teardown(() => child.kill('SIGKILL'));
      const done = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
      return Object.assign(child, { done });
    },
  };
}

/** Resolves once `condition` returns something truthy, and to that. */
export async function until(condition) {
  for (const deadline = Date.now() + TIMEOUT_MS; Date.now() < deadline; ) {
    const result = condition();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`this never came true: ${condition}`);
}
