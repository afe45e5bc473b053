// Runs the examples of the library's page. Each ends with a comment that has the lines it prints.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as rpart from 'rpart';
import t from 'tap';
import { scratch } from './support.js';

const ROOT = join(import.meta.dirname, '../..');
const examples = [...fs.readFileSync(join(ROOT, 'docs/library.md'), 'utf8').matchAll(/```js\n(.*?)```/gs)].map(
  ([, code]) => code,
);
const IMPORTS = `import { pipeline } from 'node:stream/promises'; import { ${Object.keys(rpart)} } from 'rpart';\n`;
const PACKAGES = ['through2', 'stream-json', 'csv-parse', 'csv-stringify'];

const folder = scratch(t);
fs.cpSync(join(ROOT, 'examples'), folder, { recursive: true });
fs.mkdirSync(join(folder, 'node_modules'));
fs.symlinkSync(ROOT, join(folder, 'node_modules/rpart'), 'junction');
for (const name of PACKAGES) fs.symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');

const server = http.createServer((_, response) => fs.createReadStream(join(folder, 'sales.csv')).pipe(response));
await once(server.listen(0, '127.0.0.1'), 'listening');
t.teardown(() => void server.close());
const env = { ...process.env, NODE_OPTIONS: '', SALES_URL: `http://127.0.0.1:${server.address().port}/` };

t.test('each example prints what it shows', async (t) => {
  t.ok(examples.length > 15);
  for (const code of examples) {
    fs.writeFileSync(join(folder, 'example.mjs'), code.includes("from 'rpart'") ? code : IMPORTS + code);
    const { stdout } = await promisify(execFile)(process.execPath, ['example.mjs'], { cwd: folder, env });
    const [last, shown] = code.trimEnd().split('\n').at(-1).split('; // ');
    t.equal(stdout.trimEnd().replaceAll('\n', ', '), shown, last);
  }
});
