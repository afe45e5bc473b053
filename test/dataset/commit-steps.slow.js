import t from 'tap';
import { stopEverywhere } from './stopped-commits.js';

for (const name of ['the first write', 'overwrite', 'append', 'coalesce in place']) t.test(name, stopEverywhere);
