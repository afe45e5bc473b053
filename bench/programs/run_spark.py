"""Does the partition job in its argument with Spark's DataFrames."""

import json
import sys

from pyspark.sql import SparkSession
from pyspark.sql.functions import col

job = json.loads(sys.argv[1])
spark = SparkSession.builder.getOrCreate()

# Without multiLine, Spark tears the rows that have a line break in a cell. With it, one task reads the whole file.
rows = spark.read.csv(job["input"], header=True, escape='"', multiLine=True)
# Spark takes the column that it partitions by out of the files, so it gets a copy.
rows = rows.withColumn("key", col(job["by"])).repartition("key")
if job.get("sorted"):
    rows = rows.sortWithinPartitions("key", "user", col("amount").cast("double").desc())
rows.write.partitionBy("key").csv(job["out"], mode="overwrite", header=True, escape='"')
spark.stop()
