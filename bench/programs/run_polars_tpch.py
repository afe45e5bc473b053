"""Does the TPC-H job in its argument with Polars' streaming engine. A cell stays text unless the job gives it a type."""

import json
import sys

import polars as pl

job = json.loads(sys.argv[1])
TYPES = {"text": pl.String, "integer": pl.Int64, "decimal": pl.Decimal(15, 2), "double": pl.Float64, "date": pl.Date}


def scan(table):
    source = job["tables"][table]
    return pl.scan_csv(source["path"], schema={name: TYPES[job["types"].get(name, "text")] for name in source["columns"]})


def grouped(keys, **functions):
    return scan("lineitem").group_by(keys).agg(**functions).sort(keys)


QUERIES = {
    "partition": lambda: scan("lineitem"),
    "sort": lambda: scan("lineitem").sort("l_shipdate"),
    "few-groups": lambda: grouped(
        ["l_returnflag", "l_linestatus"],
        l_quantity_sum=pl.col("l_quantity").sum(),
        l_extendedprice_sum=pl.col("l_extendedprice").sum(),
        l_discount_mean=pl.col("l_discount").mean(),
        count=pl.len(),
    ),
    "many-groups": lambda: grouped(
        "l_orderkey",
        l_extendedprice_mean=pl.col("l_extendedprice").mean(),
        l_shipdate_max=pl.col("l_shipdate").max(),
        count=pl.len(),
    ),
    "count-distinct": lambda: grouped("l_suppkey", l_partkey_distinct=pl.col("l_partkey").n_unique()),
    "distinct": lambda: scan("lineitem").unique(),
    "join": lambda: scan("lineitem").join(scan("orders"), left_on="l_orderkey", right_on="o_orderkey"),
    "small-join": lambda: scan("orders").join(scan("lineitem"), left_on="o_orderkey", right_on="l_orderkey"),
}

out = job["out"]
if "partitionBy" in job:
    out = pl.PartitionBy(out, key=job["partitionBy"], include_key=True, approximate_bytes_per_file=None)
QUERIES[job["id"]]().sink_csv(out, mkdir=True, engine="streaming", maintain_order=job["ordered"])
