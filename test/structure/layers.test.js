// Holds the source to its layers: a folder imports only those below it, types included.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';

const ROOT = join(import.meta.dirname, '../..');

/** From the top down. The names on one line may not import each other. */
const LAYERS = [
  'index.ts cli',
  'transforms',
  'lib/job-functions.ts',
  'lib/spark',
  'lib/jobs',
  'lib/streams',
  'lib/plan',
  'lib/tables',
  'lib/dataset',
  'lib/shuffle',
  'lib/expressions',
  'lib/keys',
  'lib/formats',
  'lib/runtime',
  'lib/kernel',
  'lib/system',
  'lib/sizes.ts',
  'lib/errors.ts lib/embedded.d.ts',
].map((line) => line.split(' '));

/** The kernel's wrappers. Other code reads rows through lib/kernel/blocks.ts, and names steps from lib/kernel/opcodes.ts. */
const WRAPPERS =
  /^lib\/(kernel|shuffle|expressions|formats\/(scan|parquet|csv\/split|text\/line-reader)|keys\/encoder|dataset\/(appender|part-writer)|spark\/parcels|streams\/(.*\/)?heap-)/;

const inside = (folder) => fs.readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`);
const files = ['index.ts', ...['cli', 'transforms', 'lib'].flatMap(inside)].filter((file) => file.endsWith('.ts'));

function importsOf(file) {
  const found = fs.readFileSync(join(ROOT, file), 'utf8').matchAll(/(?: from |import\()'(\.[^']*)'/g);
  return [...found].map(([, path]) => relative(ROOT, join(ROOT, dirname(file), path)));
}

const folderOf = (file) => LAYERS.flat().find((name) => `${file}/`.startsWith(`${name}/`));
const depthOf = (file) => LAYERS.findIndex((names) => names.includes(folderOf(file)));
const imports = files.flatMap((from) => importsOf(from).map((to) => ({ from, to })));

/** A chain of imports that leads from a file back to it, if there is one. The kernel's own source is compiled as one unit. */
function findCycle(file, trail, cleared) {
  if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
  if (cleared.has(file) || file.includes('/assembly/') || !file.endsWith('.ts')) return undefined;
  for (const next of importsOf(file)) {
    const cycle = findCycle(next, [...trail, file], cleared);
    if (cycle) return cycle;
  }
  cleared.add(file);
}

t.ok(imports.length > 500, 'the imports are found');
t.strictSame(
  files.filter((file) => !folderOf(file)),
  [],
  'every file is in a layer',
);
t.strictSame(
  imports.filter(({ from, to }) => folderOf(from) !== folderOf(to) && depthOf(to) <= depthOf(from)),
  [],
  'a folder imports only those below it',
);
t.strictSame(
  imports.filter(({ from, to }) => to.startsWith('lib/kernel/layout') && !WRAPPERS.test(from)),
  [],
  "only the kernel's wrappers know memory offsets",
);
const cleared = new Set();
t.strictSame(
  files.map((file) => findCycle(file, [], cleared)).find(Boolean),
  undefined,
  'no files import each other in a circle',
);

const declared = files
  .filter((file) => !file.includes('/assembly/'))
  .flatMap((file) => [...fs.readFileSync(join(ROOT, file), 'utf8').matchAll(/^(?:export )?(?:class|interface|type) (\w+)/gm)])
  .map(([, name]) => name);
t.strictSame(
  declared.filter((name, index) => declared.indexOf(name) !== index),
  [],
  'no two classes or types have one name',
);
