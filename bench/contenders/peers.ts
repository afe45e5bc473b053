// All the peers, as this machine has them.
import { pipVersion } from './contender.ts';
import { polars, spark } from './dataframes.ts';
import { duckdbFromNpm, duckdbFromPip } from './duckdb.ts';
import { npmVersion } from './programs.ts';
import { gnuSort, miller, xan } from './unix.ts';

export type Peers = ReturnType<typeof findPeers>;

export function findPeers(python: string) {
  return {
    duckdb: duckdbFromNpm(),
    newestDuckdb: duckdbFromPip(python),
    polars: polars(python),
    clickhouse: { name: 'ClickHouse', version: pipVersion(python, 'chdb-core') ?? pipVersion(python, 'chdb') },
    udsv: { name: 'uDSV script', version: npmVersion('udsv') },
    xan: xan(),
    miller: miller(),
    sort: gnuSort(),
    spark: spark(python),
  };
}
