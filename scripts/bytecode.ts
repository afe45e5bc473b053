// FOLDER: runs a few small jobs through the built command, and saves the bytecode that they needed.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import { join } from 'node:path';
import v8 from 'node:v8';
import { Bundle } from '../cli/bundle.ts';

const JOBS = [
  'partition --by k -o parts',
  'sort --by k',
  'aggregate --by k --sum v',
  'join in.csv --on k',
  'cat',
  'cat --where v>1 --add w=k||v*2',
];

const dist = process.argv[2] as string;
const bundle = new Bundle(dist);
const folder = fs.mkdtempSync(join(os.tmpdir(), 'rpart.build-'));
// Bytecode is good only for the flags that it was saved under.
v8.setFlagsFromString = () => {};
process.setMaxListeners(0);
process.chdir(folder);
try {
  fs.writeFileSync('in.csv', 'k,v\na,1\nb,2\n');
  for (const job of JOBS) {
    process.argv.splice(2, Infinity, ...job.split(' '), 'in.csv');
    bundle.run(createRequire(join(dist, 'rpart.cjs')));
    await once(process, 'beforeExit');
    await new Promise(setImmediate);
  }
  bundle.save();
} finally {
  process.chdir(os.tmpdir());
  fs.rmSync(folder, { recursive: true });
}
