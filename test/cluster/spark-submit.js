// Stands in for spark-submit and application.py, so that the driver and the tasks are tested without Java.
// It notes what it was asked in `$SUBMITTED`, and runs the shell command `$MEANWHILE` before the first task.
// With `$EXECUTOR_IDS`, as in `[uid, gid]`, the tasks run as that user.
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';

const args = process.argv.slice(2);
const { script, spec, splits, reducers, outcome } = JSON.parse(fs.readFileSync(args.at(-1), 'utf8'));

function finish(result) {
  fs.writeFileSync(outcome, JSON.stringify(result));
  process.exit();
}

/** Spark copies a task's files to where the executor can read them. This opens them first, and then changes the user. */
const AS_EXECUTOR = `const [script, spec] = process.argv.slice(1);
  const [source, work] = [script, spec].map((path) => fs.readFileSync(path));
  const { readFileSync } = fs;
  fs.readFileSync = (path, ...rest) => (path === spec ? String(work) : readFileSync(path, ...rest));
  const [uid, gid] = JSON.parse(process.env.EXECUTOR_IDS);
  process.setgroups([gid]); process.setgid(gid); process.setuid(uid); process.umask(0o022);
  import('data:text/javascript;base64,' + source.toString('base64'));`;
const launch = process.env.EXECUTOR_IDS ? ['-e', AS_EXECUTOR] : [];

function task(stage, argument, input) {
  const options = { input, cwd: '/', maxBuffer: 2 ** 30 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...launch, script, spec, '1', stage, argument], options);
  if (status === 0) return stdout;
  if (!stderr.includes('{"code"')) throw new Error(stderr);
  finish({ failure: JSON.parse(stderr) });
}

function head(tag, size) {
  return Buffer.from(Int32Array.of(tag, size).buffer);
}

fs.writeFileSync(process.env.SUBMITTED, JSON.stringify({ args: args.slice(0, -2), splits, reducers, pid: process.pid }));
if (process.env.MEANWHILE) execSync(process.env.MEANWHILE, { stdio: 'inherit' });
const inputs = Array.from({ length: reducers }, () => []);
for (let split = 0; split < splits; split++) {
  for (let rest = task('map', split); rest.length > 0; ) {
    const [reducer, size] = [rest.readInt32LE(0), rest.readUInt32LE(4)];
    inputs[reducer].push(head(split, size), rest.subarray(8, 8 + size));
    rest = rest.subarray(8 + size);
  }
}
const reduce = (parcels, attempt) => task('reduce', attempt, Buffer.concat([...parcels, head(-1, 0)])) && attempt;
reduce(inputs[0], 'unreported');
finish({ attempts: inputs.map((parcels, index) => reduce(parcels, `attempt-${index}`)) });
