// A job that is cut into tasks gives what it does on one machine. `same-result.slow.js` has the other cases.
import t from 'tap';
import { compareEngines } from './comparison.js';

compareEngines(t, [[3, 'partition events.csv --by k -o out']]);
