// `commit-steps.slow.js` has the other kinds of commit.
import t from 'tap';
import { stopEverywhere } from './stopped-commits.js';

t.test('replace-partitions', stopEverywhere);
