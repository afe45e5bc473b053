// Stops a commit at every one of its steps, as a crash and as a full disk.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { coalesceParts, drop, each, partition, verify } from 'rpart';
import { readTree, scratch } from '../support/command.js';
import { stream, textOf } from '../support/jobs.js';
import { copyTree, NEED_SPACE, watchSteps } from './steps.js';

// The old and the new rows each have a directory of their own, and share one in which a path is reused.
const OLD = 'k,v\na,1\nb,2\nb,3\n';
const NEW = 'k,v\nb,4\nc,5\n';
const VALUES = { by: 'k', maxRows: 1 };
const write = (csv, out, options) => partition({ input: stream(csv), out, ...VALUES, ...options });
const inMode = (mode) => ({
  args: `partition --by k --max-rows 1 -o out --mode ${mode}`,
  job: (out) => write(NEW, out, { mode }),
});

/** What a later run that adds the row `z,9` leaves. A commit's own `probe` is the same for its new version. */
const PROBE = { 'k=z/part-00000.csv': 'k,v\nz,9\n' };

const COMMITS = {
  'the first write': { ...inMode('error'), isFirst: true, after: NEW },
  overwrite: { ...inMode('overwrite'), after: NEW },
  append: { ...inMode('append'), after: 'k,v\na,1\nb,2\nb,3\nb,4\nc,5\n' },
  'replace-partitions': { ...inMode('replace-partitions'), after: 'k,v\na,1\nb,4\nc,5\n' },
  'coalesce in place': { args: 'coalesce out -n 1', job: (input) => coalesceParts({ input, partitions: 1 }), after: OLD },
  drop: {
    args: 'drop out --where v<3',
    layout: { maxRows: 2 },
    job: (input) => drop({ input, where: 'v<3' }),
    after: 'k,v\nb,3\n',
  },
  '--merge-columns': {
    args: 'partition --by k --max-rows 1 -o out --mode append --merge-columns --add w=7',
    job: (out) => write(NEW, out, { mode: 'append', mergeColumns: true, add: 'w=7' }),
    after: 'k,v,w\na,1,\nb,2,\nb,3,\nb,4,7\nc,5,7\n',
    probe: { 'k=z/part-00000.csv': 'k,v,w\nz,9,\n' },
  },
  '--name': {
    args: 'partition --by k --max-rows 1 -o out --mode overwrite --name {k}/{k}.csv',
    job: (out) => write(NEW, out, { mode: 'overwrite', name: '{k}/{k}.csv' }),
    after: NEW,
    probe: { 'z/z.csv': 'k,v\nz,9\n' },
  },
  'each --into': {
    args: 'each out --into out --mode overwrite -- head -n 2',
    job: (input) => each({ input, into: input, mode: 'overwrite', command: ['head', '-n', '2'], tmp: dirname(input) }),
    after: 'k,v\na,1\nb,2\n',
  },
};

let onStep = () => {};

/** Checks what a stopped commit left, and what the next run makes of it. Returns whether it was the new version. */
async function checkRemains(out, { isFirst, after, probe = PROBE }, versions) {
  const tree = fs.existsSync(out) ? readTree(out) : {};
  const isNew = (tree['.rpart-commit/manifest'] ?? tree['_manifest.json']) === versions.next['_manifest.json'];
  const visible = Object.fromEntries(Object.entries(tree).filter(([path]) => /(^_|\.csv$)/.test(path)));
  if ('_SUCCESS' in tree) assert.ok([versions.old, versions.next].some((version) => isDeepStrictEqual(visible, version)));
  if (isFirst && !isNew) await assert.rejects(textOf(out), { code: 'INPUT_MISSING' });
  else assert.equal(await textOf(out), isNew ? after : OLD);
  if (isNew || !isFirst) await verify({ input: out });

  await write('k,v\nz,9\n', out, isFirst && !isNew ? {} : { mode: 'append', mergeColumns: true });
  const { '_manifest.json': _, ...files } = isNew ? versions.next : versions.old;
  const { '_manifest.json': __, ...found } = readTree(out);
  assert.deepEqual(found, { ...files, _SUCCESS: '', ...(isNew ? probe : PROBE) });
  await verify({ input: out });
  return isNew;
}

/** Runs the command in a folder, and returns the directory as it was before each step. */
function crashesOf(folder, args) {
  const env = { NODE_OPTIONS: `--import=${new URL('./snapshots.js', import.meta.url)}` };
  assert.equal(folder.rpart(args, { input: NEW, env }).status, 0);
  return fs
    .readdirSync(folder.path('crashes'))
    .sort()
    .map((step) => folder.path('crashes', step, 'out'));
}

/** The old version at first, then the new one, and never the old one again. */
function switchesOnce(t, outcomes) {
  t.match(outcomes.map(Number).join(''), /^0{5,}1{5,}$/);
}

function fullDisk(syscall) {
  return Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', errno: -os.constants.errno.ENOSPC, syscall });
}

/** Tests the commit of `COMMITS` that has the test's name. */
export async function stopEverywhere(t) {
  const commit = COMMITS[t.name];
  t.teardown(watchSteps((name) => onStep(name)));
  const start = scratch(t);
  if (!commit.isFirst) await write(OLD, start.path('out'), commit.layout);
  const fresh = (t) => {
    const folder = scratch(t);
    copyTree(start.path('out'), folder.path('out'));
    return folder;
  };
  const done = fresh(t);
  await commit.job(done.path('out'));
  const versions = { old: commit.isFirst ? {} : start.tree('out'), next: done.tree('out') };

  await t.test('a crash at each step', async (t) => {
    const outcomes = [];
    for (const out of crashesOf(fresh(t), commit.args)) outcomes.push(await checkRemains(out, commit, versions));
    switchesOnce(t, outcomes);
  });

  await t.test('a disk that is full from each step on', async (t) => {
    const outcomes = [];
    for (let limit = 0, steps = Infinity; steps >= limit; limit++) {
      const out = fresh(t).path('out');
      steps = 0;
      onStep = (call) => {
        if (steps++ === limit || (steps > limit && NEED_SPACE.includes(call))) throw fullDisk(call);
      };
      const error = await commit.job(out).then(
        () => undefined,
        (caught) => caught,
      );
      onStep = () => {};
      if (error) assert.match(`${error.code} ${error.message}`, /^(IO|SPILL) cannot .*no space left/);
      outcomes.push(await checkRemains(out, commit, versions));
      assert.ok(error || outcomes.at(-1));
    }
    switchesOnce(t, outcomes);
  });

  if (t.name !== 'overwrite') return;
  await t.test('a crash at each step of clearing up after a crash', async (t) => {
    const crashes = crashesOf(fresh(t), commit.args);
    const point = crashes.findIndex((out) => fs.existsSync(`${out}/.rpart-commit`));
    for (const [crash, isNew] of [
      [crashes[point - 1], false],
      [crashes[point], true],
    ]) {
      const folder = scratch(t, { 'none.csv': 'k,v\n' });
      copyTree(crash, folder.path('out'));
      const outcomes = new Set();
      for (const out of crashesOf(folder, 'partition none.csv --by k -o out --mode append'))
        outcomes.add(await checkRemains(out, commit, versions));
      t.strictSame([...outcomes], [isNew]);
    }
  });
}

/** With no manifest to go by, the directory must have all its parts or be refused, and a later run must leave it so. */
export async function stopWithoutManifest(t) {
  const outcomes = [];
  for (const out of crashesOf(scratch(t), 'partition --by k -o out --no-manifest')) {
    const text = await textOf(out).catch(({ code }) => code);
    assert.ok([NEW, 'INPUT_MISSING'].includes(text), text);
    outcomes.push(text === NEW);
    const rerun = await write(NEW, out, { manifest: false }).catch(({ code }) => code);
    assert.equal(rerun === 'OUTPUT_EXISTS', text === NEW);
    assert.deepEqual(readTree(out), { _SUCCESS: '', 'k=b/part-00000.csv': 'k,v\nb,4\n', 'k=c/part-00000.csv': 'k,v\nc,5\n' });
  }
  switchesOnce(t, outcomes);
}
