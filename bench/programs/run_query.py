"""Runs the SQL in its argument with DuckDB, and prints the last statement's rows, or the error, as JSON."""

import json
import sys
import tempfile

import duckdb

with tempfile.TemporaryDirectory() as spills:
    connection = duckdb.connect(config={"temp_directory": spills})
    connection.execute("SET enable_progress_bar = false")
    try:
        result = connection.execute(sys.argv[1])
        names = [column[0] for column in result.description]
        print(json.dumps({"rows": [dict(zip(names, row)) for row in result.fetchall()]}))
    except duckdb.Error as error:
        print(json.dumps({"error": str(error).splitlines()[0]}))
