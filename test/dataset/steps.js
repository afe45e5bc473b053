// Watches the calls by which the disk is changed. rpart makes them all through the `fs` object, so it needs no hook.
import fs from 'node:fs';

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

/** Calls `before(name)` ahead of each step, which fails with what that throws. Returns what ends the watching. */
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
        before(name);
        return calls[name](...args);
      } finally {
        isInside = false;
      }
    };
  }
  return () => Object.assign(fs, real);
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
