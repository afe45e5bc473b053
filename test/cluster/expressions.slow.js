// Filters and computed columns give under Spark what they give on one machine, also where JavaScript evaluates them.
import t from 'tap';
import { compareEngines } from './comparison.js';

compareEngines(t, [
  [3, "partition events.csv --add day=date(from_unix(id*60,'Europe/Oslo')) --where v>500 --by day -o out"],
  [3, "sort events.csv --add n=regexp_extract(k,'[0-9]+')/7 --where id%3=0 --by n:desc -n 3 --select id,n -o out"],
  [3, 'aggregate marked.csv --add w=v*1.5 --add k=upper(trim(k)) --by k --sum w'],
  [3, 'aggregate faulty.csv --where v>1000 --by k --rejects rejects.ndjson'],
  [3, 'join events.csv names.csv --left-where id<9000 --add k=lower(k) --on k --how left -o out.csv'],
  [3, 'distinct late.ndjson --add k=k%2 --where k=1 -o out.csv'],
  [0, 'partition events.csv --where id<0 -n 2 -o out'],
]);
