// An application that bundles rpart, and runs where there is no node_modules.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import t from 'tap';
import { scratch } from './transforms/support.js';

/** A zip file of `a.csv`, which is "k\nzipped\n". */
const ZIP =
  'UEsDBBQAAAAAAAAAIQDNyKnzCQAAAAkAAAAFAAAAYS5jc3ZrCnppcHBlZApQSwECFAMUAAAAAAAAACEAzcip8wkAAAAJAAAABQAAAAAAAAAAAAAAgAEAAAAAYS5jc3ZQSwUGAAAAAAEAAQAzAAAALAAAAAAA';

/** It uses the worker, and every dependency that is loaded late. */
const APPLICATION = `
  import fs from 'node:fs';
  import { pipeline } from 'node:stream/promises';
  import * as r from 'rpart';

  const first = async (...input) => Object.values((await r.readRecords(...input).toArray())[0])[0];
  async function main() {
    fs.writeFileSync('large.csv', 'k,v\\n' + 'a,some text to make it long\\n'.repeat(400_000));
    fs.writeFileSync('in.zip', Buffer.from('${ZIP}', 'base64'));
    const parts = r.writeParts('parts', { format: 'csv' });
    await pipeline(r.readRecords('large.csv', { threads: 2 }), r.keyBy('k'), r.partitionBy(2), parts);
    await r.cat({ input: Buffer.from('k\\nstored\\n'), out: 'in.parquet' });
    await r.cat({ input: Buffer.from('k\\npacked\\n'), out: 'in.csv.zst' });
    console.log([
      parts.stats.rowsOut,
      await r.chain([20], r.mapAsync(async (n) => n + 1)).toArray(),
      await first(Buffer.from('k\\n\\x93\\x8c\\x8b\\x9e\\n', 'latin1'), { encoding: 'shift_jis' }),
      await first(Buffer.from('k\\ncaf\\xe9\\n', 'latin1')),
      await first('in.zip'),
      await first('in.parquet'),
      await first('in.csv.zst'),
      await first(Buffer.from('{"a":[{"k":"nested"}]}'), { records: 'a' }),
      await first(Buffer.from('k,v\\n"a "b" c",1\\n'), { relaxQuotes: true }),
      await first(Buffer.from('k\\nx\\nyy\\n'), { where: "regexp_matches(k, 'y+')" }),
      'require' in globalThis,
    ].join('|'));
  }
  main();`;

for (const [name, options] of Object.entries({
  'an ES module': { format: 'esm', outExtension: { '.js': '.mjs' } },
  'minified ES modules that are split': { format: 'esm', splitting: true, minify: true, outExtension: { '.js': '.mjs' } },
  CommonJS: { format: 'cjs', outExtension: { '.js': '.cjs' } },
})) {
  t.test(`bundled as ${name}`, async (t) => {
    const outdir = scratch(t);
    const stdin = { contents: APPLICATION, resolveDir: import.meta.dirname };
    const { warnings } = await build({ ...options, stdin, outdir, bundle: true, platform: 'node', logLevel: 'silent' });
    t.strictSame(warnings, []);
    fs.writeFileSync(join(outdir, 'worker.cjs'), "require('node:fs').writeFileSync('was-run', '')");
    const printed = execFileSync(process.execPath, [`stdin${options.outExtension['.js']}`], { cwd: outdir, encoding: 'utf8' });
    t.match(printed, /^400000\|21\|東京\|café\|zipped\|stored\|packed\|nested\|"?a "b" c"?\|yy\|false\n$/);
    t.notOk(fs.existsSync(join(outdir, 'was-run')), "the application's own worker.cjs is left alone");
  });
}
