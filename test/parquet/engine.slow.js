// Parquet under --engine spark is the same as on one machine, byte for byte.

import { parquetWriteBuffer } from 'hyparquet-writer';
import t from 'tap';
import { compareEngines, FILES } from '../cluster/comparison.js';

const ids = Array.from({ length: 5000 }, (_, id) => id);
const columnData = [
  { name: 'id', type: 'INT32', data: ids },
  { name: 'k', type: 'STRING', data: ids.map((id) => (id % 11 ? `k${id % 7}` : null)) },
];
FILES['groups.parquet'] = Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 300 }));

compareEngines(t, [
  [3, 'partition events.csv --by k --to parquet --compress gzip -o out'],
  [3, 'partition groups.parquet -n 3 --where id>700 -o out'],
  [3, 'sort late.ndjson --by k -o out.parquet'],
  [2, 'partition events.csv -n 4 -o in.parquet', 'aggregate in.parquet --by k --max v --where id>9000 -n 3 -o out'],
  [1, 'partition events.csv --by k -n 2 --to parquet -o out', 'partition events.csv --by k -n 2 --mode append -o out'],
]);
