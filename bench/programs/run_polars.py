"""Does the job in its argument with Polars' streaming engine. CSV cells stay text unless they are added up."""

import json
import sys

import polars as pl

job = json.loads(sys.argv[1])
by, out = job["by"], job["out"]
fastest = {"engine": "streaming", "maintain_order": False}
in_order = {"engine": "streaming"}


def scan(path, **types):
    return pl.scan_csv(path, infer_schema=False, schema_overrides=types)


if job["kind"] == "partition":
    parts = pl.PartitionBy(out, key=by, include_key=True, approximate_bytes_per_file=None)
    if job["input"].endswith(".ndjson"):
        pl.scan_ndjson(job["input"]).sink_ndjson(parts, mkdir=True, **fastest)
    else:
        scan(job["input"]).sink_csv(parts, mkdir=True, **fastest)
elif job["kind"] == "sort":
    scan(job["input"]).sort(by).sink_csv(out, **in_order)
elif job["kind"] == "aggregate":
    groups = scan(job["input"], amount=pl.Decimal(18, 2)).group_by(by)
    groups.agg(count=pl.len(), amount_sum=pl.col("amount").sum()).sort(by).sink_csv(out, **in_order)
elif job["kind"] == "join":
    scan(job["input"]).join(scan(job["right"]), on=by).sink_csv(out, **fastest)
else:
    sys.exit(f"no program for {job['kind']}")
