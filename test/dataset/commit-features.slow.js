// `commit-steps.test.js` and `commit-steps.slow.js` have the four modes.
import t from 'tap';
import { stopEverywhere, stopWithoutManifest } from './stopped-commits.js';

for (const name of ['drop', '--merge-columns', '--name', 'each --into']) t.test(name, stopEverywhere);
t.test('--no-manifest', stopWithoutManifest);
