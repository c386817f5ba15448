"""Answers SQL from standard input on DuckDB or Spark, for engines.R.

Each line is a query. Its result goes to the CSV file given, and a line says "ok" or the error.
"""

import csv
import sys
from typing import Any, Callable

Answer = tuple[list[str], list[Any]]


def duckdb_engine(table: str) -> Callable[[str], Answer]:
    import duckdb

    connection = duckdb.connect()
    connection.execute("CREATE TABLE claims AS SELECT * FROM read_csv(?)", [table])

    def ask(query: str) -> Answer:
        cursor = connection.execute(query)
        return [column[0] for column in cursor.description], cursor.fetchall()

    return ask


def spark_engine(table: str) -> Callable[[str], Answer]:
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.host", "127.0.0.1")
    spark = builder.config("spark.sql.shuffle.partitions", "2").getOrCreate()
    spark.read.csv(table, header=True, inferSchema=True).cache().createTempView("claims")

    def ask(query: str) -> Answer:
        frame = spark.sql(query)
        return frame.columns, frame.collect()

    return ask


def main(engine: str, table: str, output: str) -> None:
    ask = {"duckdb": duckdb_engine, "spark": spark_engine}[engine](table)
    for query in sys.stdin:
        try:
            names, rows = ask(query)
            with open(output, "w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([names, *rows])
            print("ok", flush=True)
        except Exception as error:
            print(repr(str(error)[:500]), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
