// Watches the calls by which the disk is changed. rpart makes them all through the `fs` object, so it needs no hook.
import fs from 'node:fs';
import { relative } from 'node:path';

/** The calls that a full disk can refuse. A rename may need a new block for its directory. */
export const NEED_SPACE = [
  'openSync',
  'mkdirSync',
  'writeFileSync',
  'appendFileSync',
  'writevSync',
  'renameSync',
  'fsyncSync',
  'fsync',
];
const STEPS = [...NEED_SPACE, 'unlinkSync', 'rmdirSync'];

/** Calls `before(name, args)` ahead of each step, which fails with what that throws. Returns what ends the watching. */
export function watchSteps(before) {
  const real = Object.fromEntries(STEPS.map((name) => [name, fs[name]]));
  // What a sync does is seen only after a power cut, so here it would just take time.
  const calls = { ...real, fsyncSync() {}, fsync: (_, done) => done(null) };
  let isInside = false;
  for (const name of STEPS) {
    fs[name] = (...args) => {
      if (isInside || (name === 'openSync' && !/[wa]/.test(args[1]))) return calls[name](...args);
      isInside = true;
      try {
        before(name, args);
        return calls[name](...args);
      } finally {
        isInside = false;
      }
    };
  }
  return () => Object.assign(fs, real);
}

const VERBS = {
  openSync: 'write',
  writeFileSync: 'write',
  appendFileSync: 'write',
  writevSync: 'write',
  mkdirSync: 'mkdir',
  renameSync: 'rename',
  unlinkSync: 'unlink',
  rmdirSync: 'rmdir',
  fsyncSync: 'sync',
};

/** Runs a job, and resolves to its steps as `{ verb, path, to }`, with paths from `root`. Only this thread's are seen. */
export async function stepsOf(root, job) {
  const [steps, opened] = [[], new Map()];
  const pathOf = (file) => relative(root, opened.get(file) ?? file) || '.';
  const note = (verb, file, to) => steps.push({ verb, path: pathOf(file), to: verb === 'rename' ? pathOf(to) : undefined });
  const stop = watchSteps((name, args) => note(VERBS[name], ...args));
  const { openSync } = fs;
  fs.openSync = (path, ...rest) => {
    const fd = openSync(path, ...rest);
    opened.set(fd, path);
    return fd;
  };
  // It counts only once it has ended, so that a step which does not wait for it comes first.
  fs.fsync = (fd, done) =>
    setImmediate(() => {
      note('sync', fd);
      done(null);
    });
  await job().finally(stop);
  return steps;
}

/** Copies a directory, if it exists, without the socket that a lock may have. */
export function copyTree(from, to) {
  if (!fs.existsSync(from)) return;
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    if (entry.isDirectory()) copyTree(`${from}/${entry.name}`, `${to}/${entry.name}`);
    else if (entry.isFile()) fs.writeFileSync(`${to}/${entry.name}`, fs.readFileSync(`${from}/${entry.name}`));
  }
}
