"""Answers questions.json with what Spark and DuckDB do, in answers.json. Nothing here knows what rpart does."""

import json
from operator import add

import duckdb
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = (
    SparkSession.builder.config("spark.sql.shuffle.partitions", 2)
    .config("spark.sql.sources.partitionColumnTypeInference.enabled", False)
    .config("spark.sql.sources.parallelPartitionDiscovery.threshold", 10_000)
    .getOrCreate()
)
context = spark.sparkContext
context.setLogLevel("ERROR")
jvm = context._jvm

# The options that docs/spark.md gives.
READ_CSV = {"header": True, "escape": '"', "multiLine": True}
WRITE_CSV = {"header": True, "ignoreLeadingWhiteSpace": False, "ignoreTrailingWhiteSpace": False}
DUCKDB_READERS = {
    "csv": "read_csv(?, header = true, delim = ',', quote = '\"', escape = '\"', all_varchar = true, hive_types_autocast = false)",
    "ndjson": "read_ndjson(?, hive_types_autocast = false)",
}


def rows_of(frame):
    return [list(row) for row in frame.collect()]


def frame_of(rows, columns):
    return spark.createDataFrame(rows, ", ".join(f"{name} string" for name in columns))


def placed(frame, count, columns):
    """For each row, in the order of the column `id`, the partition that a real shuffle takes it to."""
    rows = rows_of(frame.repartition(count, *columns).select("id", F.spark_partition_id()))
    return [partition for _, partition in sorted(rows, key=lambda row: int(row[0]))]


def repartition(types, keys, count):
    """Each key is a list of texts or nulls, which are cast to `types`. A timestamp is in milliseconds."""
    names = [f"key{index}" for index in range(len(types))]
    frame = frame_of([[str(index), *key] for index, key in enumerate(keys)], ["id", *names])
    for name, kind in zip(names, types):
        column = F.timestamp_millis(F.col(name).cast("long")) if kind == "timestamp" else F.col(name).cast(kind)
        frame = frame.withColumn(name, column)
    return placed(frame, count, names)


def hash_partitioner(types, keys, count):
    """Py4J makes an Integer of a number that fits one and a Long of any other, and an ArrayList of a list."""
    makers = {
        "string": str,
        "long": int,
        "double": float,
        "boolean": lambda text: text == "true",
        "timestamp": lambda text: jvm.java.util.Date(int(text)),
    }
    partitioner = jvm.org.apache.spark.HashPartitioner(count)
    objects = ([None if text is None else makers[kind](text) for kind, text in zip(types, key)] for key in keys)
    return [partitioner.getPartition(key[0] if len(key) == 1 else key) for key in objects]


def coalesce(before, after):
    """The partition that each of `before` partitions becomes part of."""
    frame = spark.range(0, before, 1, before).coalesce(after).select("id", F.spark_partition_id())
    return [partition for _, partition in sorted(rows_of(frame))]


def rdd_of(partitions):
    return context.parallelize(partitions, len(partitions)).flatMap(lambda pairs: map(tuple, pairs))


def by_key(operator, left, right):
    """An RDD operator on pairs, which are given partition by partition."""
    left, right = rdd_of(left), rdd_of(right)

    def add_pairs(a, b):
        return [a[0] + b[0], a[1] + b[1]]

    def add_value(pair, value):
        return add_pairs(pair, [value, 1])

    operators = {
        "reduceByKey": lambda: left.reduceByKey(add),
        "foldByKey": lambda: left.foldByKey(1000, add),
        "aggregateByKey": lambda: left.aggregateByKey([1000, 0], add_value, add_pairs),
        "combineByKey": lambda: left.combineByKey(lambda value: [-value, 1], add_value, add_pairs),
        "groupByKey": lambda: left.groupByKey().mapValues(sorted),
        "cogroup": lambda: left.cogroup(right, 2).mapValues(lambda sides: [sorted(side) for side in sides]),
        "inner": lambda: left.join(right, 2),
        "left": lambda: left.leftOuterJoin(right, 2),
        "right": lambda: left.rightOuterJoin(right, 2),
        "full": lambda: left.fullOuterJoin(right, 2),
        "subtractByKey": lambda: left.subtractByKey(right, 2),
    }
    return operators[operator]().collect()


def read(path, kind):
    return spark.read.options(**READ_CSV).csv(path) if kind == "csv" else spark.read.json(path)


def sql(query, tables):
    """A query on CSV files, whose columns are all text."""
    for name, path in tables.items():
        read(path, "csv").createOrReplaceTempView(name)
    return rows_of(spark.sql(query))


def repartition_file(path, columns, count):
    return placed(read(path, "csv"), count, columns)


def spark_reads(path, kind, columns):
    return rows_of(read(path, kind).select(*columns))


def duckdb_reads(path, kind, columns):
    return duckdb.execute(f"SELECT {', '.join(columns)} FROM {DUCKDB_READERS[kind]}", [f"{path}/**/part-*"]).fetchall()


def spark_writes(path, kind, rows, columns, by, options):
    writer = frame_of(rows, columns).write.partitionBy(by)
    writer.options(**WRITE_CSV, **options).csv(path) if kind == "csv" else writer.options(**options).json(path)


def spark_reads_parquet(path, condition):
    frame = spark.read.parquet(path).where(condition)
    texts = frame.select(*(frame[name].cast("string") for name in frame.columns))
    return {"types": [kind for _, kind in frame.dtypes], "rows": rows_of(texts)}


def spark_writes_parquet(path, query, options, settings):
    session = spark.newSession()
    for name, value in settings.items():
        session.conf.set(name, value)
    session.sql(query).write.partitionBy("k").options(**options).parquet(path)


def duckdb_writes(path, kind, rows, columns, by, options):
    with duckdb.connect() as database:
        database.execute(f"CREATE TABLE t ({', '.join(f'{name} VARCHAR' for name in columns)})")
        database.executemany(f"INSERT INTO t VALUES ({', '.join('?' for _ in columns)})", rows)
        layout = f"PARTITION_BY ({', '.join(by)})" if by else "PER_THREAD_OUTPUT"
        settings = [f"FORMAT {'csv' if kind == 'csv' else 'json'}", layout, *(f"{key} {value}" for key, value in options.items())]
        database.execute(f"COPY t TO '{path}' ({', '.join(settings)})")


with open("questions.json", encoding="utf-8") as file:
    answers = {name: globals()[function](*arguments) for name, (function, *arguments) in json.load(file).items()}
with open("answers.json", "w", encoding="utf-8") as file:
    json.dump(answers, file)
spark.stop()
