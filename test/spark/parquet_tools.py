"""Writes and reads Parquet with pyarrow, DuckDB, Polars and pandas. Nothing here knows what rpart does.

Answers questions.json in answers.json, as oracle.py does. With an argument, it writes the tests' fixtures to that folder.
"""

import datetime as dt
import json
import os
import random
import sys
import uuid
from decimal import Decimal

import duckdb
import pandas
import polars
import pyarrow as pa
import pyarrow.parquet as pq

TEXTS = ["a", "", " ", "x,y", 'say "hi"', "two\nlines", "007", "é😀", "true", "\\x41", "cr\r"]


def columns_of(count):
    """A column of each type, with nulls, repeats and extremes. The same for the same count."""
    chance = random.Random(count)
    pick, between = chance.choice, chance.randint
    time = lambda: dt.datetime(1970, 1, 1) + dt.timedelta(microseconds=between(-(2**52), 2**52))
    decimal = lambda digits, scale: Decimal(f"{between(1 - 10**digits, 10**digits - 1) // 10 ** between(0, digits) + 1}e-{scale}")
    some = lambda make: [None if chance.random() < 0.2 else make() for _ in range(between(0, 3))]
    makers = {
        "bool": (pa.bool_(), lambda: chance.random() < 0.3),
        "int8": (pa.int8(), lambda: between(-128, 127)),
        "uint32": (pa.uint32(), lambda: pick([0, 2**32 - 1, between(0, 2**32 - 1)])),
        "int32": (pa.int32(), lambda: between(-(2**31), 2**31 - 1) >> between(0, 31)),
        "int64": (pa.int64(), lambda: pick([-(2**63), 2**63 - 1, between(-(2**63), 2**63 - 1) >> between(0, 63)])),
        "uint64": (pa.uint64(), lambda: between(0, 2**64 - 1) >> between(0, 40)),
        "float": (pa.float32(), lambda: between(-(2**20), 2**20) / 64),
        "double": (pa.float64(), lambda: pick([-0.0, 5e-324, chance.random() * 10.0 ** between(-300, 300), between(0, 999) / 100])),
        "small": (pa.decimal128(9, 2), lambda: decimal(8, 2)),
        "wide": (pa.decimal128(38, 10), lambda: decimal(37, 10)),
        "date": (pa.date32(), lambda: time().date()),
        "time": (pa.time64("us"), lambda: time().time()),
        "local": (pa.timestamp("us"), time),
        "zoned": (pa.timestamp("ms", "UTC"), lambda: time().replace(microsecond=between(0, 999) * 1000)),
        "text": (pa.string(), lambda: pick(TEXTS)),
        "words": (pa.string(), lambda: f"word {between(0, 10**6)} " * between(1, 4)),
        "list": (pa.list_(pa.list_(pa.int32())), lambda: some(lambda: some(lambda: between(0, 9)))),
        "struct": (
            pa.struct([("a b", pa.string()), ("days", pa.list_(pa.date32()))]),
            lambda: {"a b": pick([*TEXTS, None]), "days": some(lambda: time().date())},
        ),
        "map": (pa.map_(pa.string(), pa.int64()), lambda: [(key, pick([None, 1])) for key in TEXTS[: between(0, 4)]]),
    }
    return {
        name: pa.array([None if chance.random() < 0.15 else make() for _ in range(count)], kind)
        for name, (kind, make) in makers.items()
    }


def plain(value):
    """A value as JSON can carry it without loss: anything but a string or a boolean becomes text."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, (dt.datetime, dt.time)):
        text = value.replace(tzinfo=None).isoformat(timespec="microseconds").rstrip("0").rstrip(".")
        return text + ("Z" if value.tzinfo else "")
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def rows_of(table):
    return [plain(row) for row in table.to_pylist(maps_as_pydicts="strict")]


def described(table):
    return {"types": {field.name: str(field.type) for field in table.schema}, "rows": rows_of(table)}


ENCODINGS = {
    **dict.fromkeys(["int32", "int64", "date"], "DELTA_BINARY_PACKED"),
    **dict.fromkeys(["float", "double", "small", "uint32"], "BYTE_STREAM_SPLIT"),
    **dict.fromkeys(["words", "wide"], "DELTA_BYTE_ARRAY"),
    "text": "DELTA_LENGTH_BYTE_ARRAY",
    "bool": "RLE",
}
PYARROW_STYLES = {
    "snappy": {},
    "gzip-plain": {"compression": "gzip", "use_dictionary": False, "store_decimal_as_integer": True},
    "brotli-v2": {"compression": "brotli", "data_page_version": "2.0"},
    "lz4-small-pages": {"compression": "lz4", "data_page_size": 64, "write_batch_size": 16, "dictionary_pagesize_limit": 128},
    "zstd-checksums": {"compression": "zstd", "write_page_checksum": True, "row_group_size": 25},
    "none-delta": {"compression": "none", "data_page_version": "2.0", "use_dictionary": False, "column_encoding": ENCODINGS},
}


def writes(tool, path, count):
    """Writes the table with one tool, and returns what the file holds."""
    table = pa.table(columns_of(count))
    if tool in PYARROW_STYLES:
        pq.write_table(table, path, store_schema=False, **PYARROW_STYLES[tool])
    elif tool == "polars":
        polars.from_arrow(table.drop_columns("map")).write_parquet(path)
    elif tool == "pandas":
        table.to_pandas(types_mapper=pandas.ArrowDtype).to_parquet(path)
    else:
        extras = f"UUID '{uuid.UUID(int=count * 7**40)}' AS id, 'a'::ENUM('a', 'b') AS choice"
        duckdb.register("source", table)
        version = "V2" if tool == "duckdb-v2" else "V1"
        duckdb.sql(f"COPY (SELECT *, {extras} FROM source) TO '{path}' (PARQUET_VERSION {version})")
    # pyarrow fails on some of DuckDB's delta encodings.
    return reads("duckdb" if tool == "duckdb-v2" else "pyarrow", path)


def reads(tool, path):
    if tool == "pyarrow":
        return described(pq.read_table(path, page_checksum_verification=True))
    if tool == "pandas":
        return described(pa.Table.from_pandas(pandas.read_parquet(path, dtype_backend="pyarrow")))
    files = f"{path}/**/*.parquet" if os.path.isdir(path) else path
    if tool == "polars":
        return described(polars.read_parquet(files, hive_partitioning=files != path).to_arrow())
    return described(pa.table(duckdb.sql(f"SET TimeZone = 'UTC'; FROM '{files}'")))


def statistics(path):
    """For each column of the first row group: whether it has a dictionary, its nulls and its bounds."""
    group = pq.read_metadata(path).row_group(0)
    chunks = [group.column(index) for index in range(group.num_columns)]
    return {
        chunk.path_in_schema: [chunk.has_dictionary_page, chunk.statistics.null_count, plain(chunk.statistics.min), plain(chunk.statistics.max)]
        for chunk in chunks
    }


def one_large_group(tool, path, count):
    """One row group of values that do not compress, which DuckDB cuts into pages of 100 MB."""
    rows = f"SELECT i, md5(i::VARCHAR) || md5((-i)::VARCHAR) AS text, nullif(i % 7, 0) AS few FROM range({count}) t(i)"
    if tool == "duckdb":
        duckdb.sql(f"COPY ({rows}) TO '{path}' (ROW_GROUP_SIZE {2 * count})")
    else:
        pq.write_table(pa.table(duckdb.sql(rows)), path, row_group_size=count)
    return pq.read_metadata(path).num_row_groups


if len(sys.argv) > 1:
    found = [writes(style, f"{sys.argv[1]}/{style}.parquet", 60)["rows"] for style in PYARROW_STYLES]
    with open(f"{sys.argv[1]}/rows.ndjson", "w", encoding="utf-8") as file:
        file.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in found[0])
else:
    with open("questions.json", encoding="utf-8") as file:
        answers = {name: globals()[function](*arguments) for name, (function, *arguments) in json.load(file).items()}
    with open("answers.json", "w", encoding="utf-8") as file:
        json.dump(answers, file)
