// All the peers, as this machine has them.
import { polars, spark } from './dataframes.ts';
import { duckdbFromNpm, duckdbFromPip } from './duckdb.ts';
import { gnuSort, miller, xan } from './unix.ts';

export type Peers = ReturnType<typeof findPeers>;

export function findPeers(python: string) {
  return {
    duckdb: duckdbFromNpm(),
    newestDuckdb: duckdbFromPip(python),
    polars: polars(python),
    xan: xan(),
    miller: miller(),
    sort: gnuSort(),
    spark: spark(python),
  };
}
