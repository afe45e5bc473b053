// The order of writes, syncs and renames in a commit. After a power cut, a file has only the bytes that were synced,
// and a directory only the changes that were synced, so each stage must be synced before the next relies on it.
import { dirname } from 'node:path';
import { coalesceParts, drop, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { stream } from '../support/jobs.js';
import { stepsOf } from './steps.js';

const OLD = 'k,j,v\na,x,1\nb,x,2\nb,x,3\n';
const NEW = 'k,j,v\nb,x,4\nc,y,5\n';
const JOURNAL = 'out/.rpart-commit';
const write = (csv, out, options) => partition({ input: stream(csv), out, by: 'k,j', maxRows: 1, threads: 1, ...options });
const isPart = (path) => /\/part-\d+[^/]*$/.test(path);
const isUnder = (path, folder) => path === folder || path.startsWith(`${folder}/`);

/** The files and directories that these steps leave with changes which are not synced. */
function unsynced(steps) {
  let paths = [];
  for (const { verb, path, to } of steps) {
    if (verb === 'sync') paths = paths.filter((other) => other !== path);
    else paths.push(dirname(path));
    if (verb === 'unlink') paths = paths.filter((other) => other !== path);
    if (verb === 'write') paths.push(path);
    if (verb === 'rename') paths = [dirname(to), ...paths.map((old) => (isUnder(old, path) ? to + old.slice(path.length) : old))];
  }
  return [...new Set(paths)].sort();
}

/** The steps that readers and recovery can tell apart, in the order they must come. */
const STAGES = {
  commit: ({ to }) => to === JOURNAL,
  'remove _SUCCESS': ({ verb, path }) => verb === 'unlink' && path === 'out/_SUCCESS',
  'remove old parts': ({ verb, path }) => verb === 'unlink' && isPart(path),
  'note the removal': ({ to }) => to === `${JOURNAL}/removed`,
  'move new parts': ({ to }) => to !== undefined && isPart(to),
  'move the manifest': ({ to }) => to === 'out/_manifest.json',
  'restore _SUCCESS': ({ to }) => to === 'out/_SUCCESS',
  'remove the journal': ({ verb, path }) => /^(unlink|rmdir)$/.test(verb) && isUnder(path, JOURNAL),
};

function checkOrder(t, steps, removesParts) {
  const names = Object.keys(STAGES);
  const stages = steps.flatMap((step) => names.filter((name) => STAGES[name](step)));
  t.strictSame(
    stages.filter((name, index) => name !== stages[index - 1]),
    names.filter((name) => removesParts || name !== 'remove old parts'),
    'the stages come in order',
  );
  const writes = steps.filter(({ verb }) => verb === 'write');
  t.ok(writes.length > 0 && writes.every(({ path }) => path.startsWith('out/.rpart-')), 'nothing is written in place');
  t.ok(steps.indexOf(writes.at(-1)) < steps.findIndex(STAGES.commit), 'or after the commit');
}

function checkSyncs(t, steps) {
  const before = (stage) => unsynced(steps.slice(0, steps.findIndex(STAGES[stage])));
  const since = (first, stage) => unsynced(steps.slice(steps.findIndex(STAGES[first]), steps.findIndex(STAGES[stage])));
  const staging = steps.find(STAGES.commit).path;
  const staged = before('commit').filter((path) => isUnder(path, staging));
  t.strictSame(staged, [], 'all that is staged is synced before the commit');
  t.notOk(before('remove _SUCCESS').includes('out'), 'the commit is synced before the old version is touched');
  const firstChange = steps.some(STAGES['remove old parts']) ? 'remove old parts' : 'move new parts';
  t.notOk(before(firstChange).includes('out'), '_SUCCESS is gone for good before a part changes');
  t.notOk(before('move new parts').includes(JOURNAL), 'recovery will not remove a new part that has an old path');
  const emptied = steps.filter(STAGES['remove old parts']).map(({ path }) => dirname(path));
  const unsure = before('note the removal').filter((path) => emptied.includes(path));
  t.strictSame(unsure, [], 'old parts are gone for good before recovery stops removing them');
  const parts = steps.filter(STAGES['move new parts']).map(({ to }) => to);
  const moved = before('move the manifest').filter((path) => parts.some((part) => isUnder(part, path)));
  t.strictSame(moved, [], 'the new parts are in place for good before the manifest lists them');
  t.notOk(since('move the manifest', 'remove the journal').includes('out'), 'the journal stays until it is not needed');
}

const COMMITS = {
  overwrite: { removesParts: true, job: (out) => write(NEW, out, { mode: 'overwrite' }) },
  append: { removesParts: false, job: (out) => write(NEW, out, { mode: 'append' }) },
  'replace-partitions': { removesParts: true, job: (out) => write(NEW, out, { mode: 'replace-partitions' }) },
  'coalesce in place': { removesParts: true, job: (input) => coalesceParts({ input, partitions: 1, threads: 1 }) },
  drop: { removesParts: true, layout: { maxRows: 2 }, job: (input) => drop({ input, where: 'v < 3', threads: 1 }) },
};

for (const [name, { removesParts, layout, job }] of Object.entries(COMMITS)) {
  t.test(name, async (t) => {
    const { cwd, path } = scratch(t);
    await write(OLD, path('out'), layout);
    const steps = await stepsOf(cwd, () => job(path('out')));
    checkOrder(t, steps, removesParts);
    checkSyncs(t, steps);
  });
}

t.test('a first write is synced only when asked, and then so is its new directory', async (t) => {
  for (const sync of [false, true]) {
    const { cwd, path } = scratch(t);
    const steps = await stepsOf(cwd, () => write(NEW, path('out'), { sync }));
    checkOrder(t, steps, false);
    t.equal(unsynced(steps).includes('.'), !sync);
    if (sync) checkSyncs(t, steps);
    else t.notOk(steps.some(({ verb }) => verb === 'sync'));
  }
});

for (const [name, files, sync, expected] of [
  ['a new file is written, then renamed', {}, false, 'write staged, rename staged'],
  ['with sync, it is synced before and after', {}, true, 'write staged, sync staged, rename staged, sync .'],
  ['so is one that replaces another', { 'out.csv': OLD }, false, 'write staged, sync staged, rename staged, sync .'],
]) {
  t.test(name, async (t) => {
    const { cwd, path } = scratch(t, files);
    const steps = await stepsOf(cwd, () => sort({ input: stream(NEW), by: 'k', out: path('out.csv'), sync }));
    const staged = steps.find(({ to }) => to === 'out.csv').path;
    const names = { [staged]: 'staged', '.': '.', 'out.csv': 'out.csv' };
    const seen = steps.filter((step) => step.path in names).map((step) => `${step.verb} ${names[step.path]}`);
    t.equal(seen.filter((step, index) => step !== seen[index - 1]).join(', '), expected);
  });
}
