"""Evaluates the expressions of questions.json on its rows in DuckDB, into answers.json. One that fails is answered with its error."""

import json

import duckdb

with open("questions.json", encoding="utf-8") as file:
    questions = json.load(file)
columns = questions["columns"]

database = duckdb.connect()
database.execute("SET TimeZone = 'UTC'")
database.execute(f"CREATE TABLE rows (id INTEGER, {', '.join(f'{name} {kind}' for name, kind in columns.items())})")
database.executemany(
    f"INSERT INTO rows VALUES (?, {', '.join('?' for _ in columns)})",
    [[index, *(row[name] or None for name in columns)] for index, row in enumerate(questions["rows"])],
)


def answer(expression):
    try:
        return [value for (value,) in database.execute(f"SELECT CAST(({expression}) AS VARCHAR) FROM rows ORDER BY id").fetchall()]
    except duckdb.Error as error:
        return str(error)


with open("answers.json", "w", encoding="utf-8") as file:
    json.dump([answer(expression) for expression in questions["expressions"]], file)
