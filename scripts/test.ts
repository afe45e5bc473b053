// Runs the `*.test.js` files, with a third of each property's cases. With `--slow`, runs what that leaves out:
// the `*.slow.js` files, and the properties in full. Any other arguments are the folders or files to run.
import fs from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { findTests, runTests } from './test-runner.ts';

const { values, positionals } = parseArgs({ options: { slow: { type: 'boolean' } }, allowPositionals: true });
const paths = positionals.length > 0 ? positionals : ['test'];
const hasProperties = (file: string): boolean => /\bholds\(/.test(fs.readFileSync(file, 'utf8'));
const quick = findTests(paths, '.test.js');
const files = values.slow ? [...new Set([...findTests(paths, '.slow.js'), ...quick.filter(hasProperties)])].sort() : quick;

// Node reads the extra certificates each time it starts, and no test needs them.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, FEWER_CASES: values.slow ? undefined : '1' };
process.exitCode = (await runTests(files, { jobs: os.availableParallelism(), timeoutSeconds: 600, env })) ? 0 : 1;
