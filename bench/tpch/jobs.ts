// The jobs on TPC-H, each as rpart's arguments and as SQL. Polars has them by id in programs/run_polars_tpch.py.
import { spelled } from '../groups/group.ts';
import { FEW_ORDERS, type TpchFile, type TpchFiles } from './files.ts';
import { LINEITEM, LINEITEM_TYPES, ORDERS, position, type Types } from './schema.ts';

export interface TpchJob {
  id: string;
  title: string;
  /** The command and its options. The inputs are the `tables`, in their order. */
  command: string[];
  tables: Record<string, TpchFile>;
  /** Where a peer converts cells: keys, and what it computes with. It is spared converting the rest. */
  types: Types;
  /** Gives the result from `tables`, in the order of `orderBy` once that is appended. */
  sql: string;
  /** The result's columns. */
  columns: string[];
  /** The columns that are compared as numbers, since tools spell them differently. The rest are compared as text. */
  numbers?: string[];
  /** The order that every contender must give. */
  orderBy?: string[];
  /** SQL for the input order, which rpart must keep where `orderBy` leaves a tie. */
  inputOrder?: string[];
  /** The column that names the output's directories. Without one, the output is one file. */
  partitionBy?: string;
  parquet?: boolean;
}

export const ALL_ROWS = 'SELECT * FROM lineitem';

const LINEITEM_NUMBERS = LINEITEM.filter((name) => LINEITEM_TYPES[name] === 'double');
const Q6_FILTER = "l_shipdate like '1994%' and l_discount between 0.05 and 0.07 and l_quantity < 24";
const MONTH = "strftime(l_shipdate, '%Y-%m')";

const words = (text: string): string[] => text.split(' ');

export function tpchJobs({ order, lineitem, orders, fewOrders, parquet }: TpchFiles) {
  /** A job that gives each row of lineitem once, unless `changes` says otherwise. */
  const job = (id: string, title: string, changes: Partial<TpchJob> = {}): TpchJob => ({
    id,
    title,
    command: words(title),
    tables: { lineitem },
    types: {},
    sql: ALL_ROWS,
    columns: LINEITEM,
    inputOrder: [position(order, 'l_orderkey', 'l_linenumber')],
    ...changes,
  });
  const aggregate = (id: string, keys: string[], flags: string, functions: Record<string, string>, types: Types): TpchJob => {
    const results = Object.entries(functions).map(([name, sql]) => `${sql} AS "${name}"`);
    return job(id, `aggregate --by ${keys} ${flags}`, {
      types,
      sql: `SELECT ${keys}, ${results} FROM lineitem GROUP BY ${keys}`,
      columns: [...keys, ...Object.keys(functions)],
      numbers: Object.keys(functions).filter((name) => /_(sum|mean)$/.test(name)),
      orderBy: keys,
      inputOrder: [],
    });
  };
  // A peer has the smaller table on the right, which is where it builds its hash table unless it knows better.
  const joined = (columns: string[]): Partial<TpchJob> => ({
    types: { l_orderkey: 'integer', o_orderkey: 'integer' },
    sql: `SELECT ${columns} FROM lineitem JOIN orders ON l_orderkey = o_orderkey`,
    columns,
  });

  return {
    partition: job('partition', 'partition --by l_shipmode', { partitionBy: 'l_shipmode' }),
    sort: job('sort', 'sort --by l_shipdate', { types: { l_shipdate: 'date' }, orderBy: ['l_shipdate'] }),
    fewGroups: aggregate(
      'few-groups',
      ['l_returnflag', 'l_linestatus'],
      '--sum l_quantity,l_extendedprice --mean l_discount --count',
      {
        l_quantity_sum: 'sum(l_quantity)',
        l_extendedprice_sum: 'sum(l_extendedprice)',
        l_discount_mean: 'avg(l_discount)',
        count: 'count(*)',
      },
      { l_quantity: 'integer', l_extendedprice: 'decimal', l_discount: 'double' },
    ),
    manyGroups: aggregate(
      'many-groups',
      ['l_orderkey'],
      '--mean l_extendedprice --max l_shipdate --count',
      { l_extendedprice_mean: 'avg(l_extendedprice)', l_shipdate_max: 'max(l_shipdate)', count: 'count(*)' },
      { l_orderkey: 'integer', l_extendedprice: 'double', l_shipdate: 'date' },
    ),
    countDistinct: aggregate(
      'count-distinct',
      ['l_suppkey'],
      '--distinct l_partkey',
      { l_partkey_distinct: 'count(DISTINCT l_partkey)' },
      { l_suppkey: 'integer', l_partkey: 'integer' },
    ),
    distinct: job('distinct', 'distinct on whole rows', { command: ['distinct'], sql: 'SELECT DISTINCT * FROM lineitem' }),
    join: job('join', 'join lineitem with orders', {
      ...joined([...LINEITEM, ...ORDERS.slice(1)]),
      command: words('join --on l_orderkey --right-on o_orderkey'),
      tables: { lineitem, orders },
    }),
    smallJoin: job('small-join', `join ${spelled(FEW_ORDERS)} orders with lineitem`, {
      ...joined([...ORDERS, ...LINEITEM.slice(1)]),
      command: words('join --on o_orderkey --right-on l_orderkey'),
      tables: { orders: fewOrders, lineitem },
      inputOrder: [position(order, 'o_orderkey', '0'), position(order, 'o_orderkey', 'l_linenumber')],
    }),
    query6: job('query-6', 'query 6: aggregate --where --add --sum', {
      command: ['aggregate', '--where', Q6_FILTER, ...words('--add revenue=l_extendedprice*l_discount --sum revenue')],
      types: { l_quantity: 'integer', l_extendedprice: 'decimal', l_discount: 'decimal' },
      sql: `SELECT sum(l_extendedprice * l_discount) AS revenue_sum FROM lineitem WHERE ${Q6_FILTER}`,
      columns: ['revenue_sum'],
      numbers: ['revenue_sum'],
      inputOrder: [],
    }),
    byMonth: job('by-month', `partition --add "month=${MONTH}" --by month`, {
      command: ['partition', '--add', `month=${MONTH}`, '--by', 'month'],
      types: { l_shipdate: 'date' },
      sql: `SELECT *, ${MONTH} AS month FROM lineitem`,
      columns: [...LINEITEM, 'month'],
      partitionBy: 'month',
    }),
    toParquet: job('to-parquet', 'partition --by l_shipmode --to parquet', {
      types: LINEITEM_TYPES,
      numbers: LINEITEM_NUMBERS,
      partitionBy: 'l_shipmode',
      parquet: true,
    }),
    fromParquet: job('from-parquet', 'cat lineitem.parquet --to csv', {
      command: words('cat --to csv'),
      tables: { lineitem: parquet },
      numbers: LINEITEM_NUMBERS,
    }),
  };
}

/** The job's query, with each table defined by `source`. */
export function withTables({ tables, types, sql }: TpchJob, source: (file: TpchFile, types: Types) => string): string {
  const definitions = Object.entries(tables).map(([name, file]) => `${name} AS (SELECT * FROM ${source(file, types)})`);
  return `WITH ${definitions.join(', ')} ${sql}`;
}
