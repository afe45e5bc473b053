"""Runs the SQL in its argument."""

import sys

import duckdb

duckdb.execute(sys.argv[1])
