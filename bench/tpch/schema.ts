// The columns of TPC-H's lineitem and orders, and the order of their rows.

export type ColumnType = 'text' | 'integer' | 'decimal' | 'double' | 'date';

/** A column that is not named is read as text. */
export type Types = Record<string, ColumnType>;

/** The types that DuckDB detects, and so those of the Parquet that it writes from the CSV. */
export const LINEITEM_TYPES: Types = {
  l_orderkey: 'integer',
  l_partkey: 'integer',
  l_suppkey: 'integer',
  l_linenumber: 'integer',
  l_quantity: 'integer',
  l_extendedprice: 'double',
  l_discount: 'double',
  l_tax: 'double',
  l_returnflag: 'text',
  l_linestatus: 'text',
  l_shipdate: 'date',
  l_commitdate: 'date',
  l_receiptdate: 'date',
  l_shipinstruct: 'text',
  l_shipmode: 'text',
  l_comment: 'text',
};

export const LINEITEM = Object.keys(LINEITEM_TYPES);

export const ORDERS = [
  'o_orderkey',
  'o_custkey',
  'o_orderstatus',
  'o_totalprice',
  'o_orderdate',
  'o_orderpriority',
  'o_clerk',
  'o_shippriority',
  'o_comment',
];

/**
 * DuckDB macros that give a number which rises from each row of a table to the next. An order has line 0.
 * `shuffled_position` permutes 32 bits, by multiplying by odd numbers and folding, so no two rows tie up to scale 80.
 * Since a row's cells give its position, a check can tell whether an output kept the order of a shuffled input.
 * No parameter may have the name of a column in an argument, since DuckDB would replace that too.
 */
export const POSITION_MACROS = [
  'CREATE MACRO generated_position(orderkey, linenumber) AS orderkey::UBIGINT * 8 + linenumber::UBIGINT',
  'CREATE MACRO multiply_32(x, odd) AS (x * odd::UBIGINT) & 4294967295::UBIGINT',
  'CREATE MACRO fold_32(x) AS xor(x, x >> 16)',
  'CREATE MACRO shuffled_position(orderkey, linenumber) AS ' +
    'multiply_32(fold_32(multiply_32(generated_position(orderkey, linenumber), 2654435761)), 2246822519)',
];

export type RowOrder = 'generated' | 'shuffled';

/** SQL for the position of the row with this order key and line number. */
export function position(order: RowOrder, orderkey: string, line: string): string {
  return `${order}_position(${orderkey}, ${line})`;
}
