"""Runs the SQL in its argument with ClickHouse."""

import sys

import chdb

chdb.query(sys.argv[1])
