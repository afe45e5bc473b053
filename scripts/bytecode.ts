// FOLDER [FLAG...]: runs a few small jobs with these flags through the built command, and saves the bytecode that they needed.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import { join } from 'node:path';
import v8 from 'node:v8';
import { Bundle } from '../cli/bundle.ts';

const JOBS = ['partition --by k -o parts', 'sort --by k', 'aggregate --by k --sum v', 'join in.csv --on k', 'cat'];

const [dist = '', ...flags] = process.argv.slice(2);
const bundle = new Bundle(dist, flags);
const folder = fs.mkdtempSync(join(os.tmpdir(), 'rpart.build-'));
// Bytecode is good only for the flags that it was saved under.
v8.setFlagsFromString = () => {};
process.setMaxListeners(0);
process.chdir(folder);
try {
  fs.writeFileSync('in.csv', 'k,v\na,1\nb,2\n');
  for (const job of JOBS) {
    process.argv.splice(2, Infinity, ...job.split(' '), 'in.csv', ...flags);
    bundle.run(createRequire(join(dist, 'rpart.cjs')));
    await once(process, 'beforeExit');
    await new Promise(setImmediate);
  }
  bundle.save();
} finally {
  process.chdir(os.tmpdir());
  fs.rmSync(folder, { recursive: true });
}
