import t from 'tap';
import { scratch } from '../support/command.js';
import { SMALL } from './support.js';

const folder = scratch(t, { 'in.csv': SMALL, 'long.csv': 'k,v\na,1\nb,2,3\n', 'words.csv': 'k,v\na,1\nb,two\n' });
folder.rpart('partition in.csv --by k -o out');
const before = folder.tree();

const FAILURES = [
  ['partiton', 2, /unknown command 'partiton'.*Did you mean partition/],
  ['cat in.csv --gzipp', 2, /unknown option '--gzipp'/],
  ['sort in.csv --by', 2, /--by.*argument missing/],
  ['sort in.csv', 2, /needs --by/],
  ['sort in.csv --by x', 2, /unknown column "x"; the columns are "k", "v"/],
  ['partition in.csv', 2, /say how to partition/],
  ['partition in.csv -n two', 2, /whole number/],
  ['partition in.csv -n 0', 2, /-n takes a whole number of 1 or more/],
  ['partition in.csv --by k -o out', 2, /already holds a dataset; use --mode/],
  ['cat absent.csv', 2, /no such input as absent.csv/],
  ['cat in.csv --to xml', 2, /--to takes one of/],
  ['cat in.csv --memory 64MB', 2, /at least 128MB/],
  ['cat in.csv --memory lots', 2, /--memory takes a size/],
  ['cat in.csv --stats in.csv', 2, /--stats would overwrite in.csv/],
  ['join in.csv', 2, /missing required argument 'right'/],
  ['verify in.csv', 2, /has no manifest/],
  ['partition long.csv --by k', 1, /long.csv, line 3: .*--ragged/],
  ['aggregate words.csv --sum v', 1, /words.csv, line 3: .*"two".*--null/],
  ['cat in.csv -o in.csv/under.csv', 3, /cannot write to in.csv\/under.csv/],
  ['partition in.csv --by k --stats absent/stats.json', 3, /cannot write the stats/],
];

for (const [line, status, message] of FAILURES) {
  t.test(line, async (t) => {
    const result = folder.rpart(line);
    t.strictSame([result.status, result.stdout], [status, '']);
    t.match(result.stderr, /^rpart: .*\n$/, 'one line');
    t.match(result.stderr, message);
    t.strictSame(folder.tree(), before);
  });
}
