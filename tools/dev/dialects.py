"""Parses files of SQL statements, one to a line, in the dialect that each file is named for.

It lists the functions that they call, to be looked up in the vendor's manual.
"""

import re
import sys
from pathlib import Path

import sqlglot

KEYWORDS = {"AND", "AS", "CASE", "ELSE", "FROM", "IN", "NOT", "OR", "THEN", "WHEN", "WHERE"}


def main(paths: list[str]) -> None:
    for path in map(Path, paths):
        text = path.read_text(encoding="utf-8")
        statements = text.splitlines()
        for statement in statements:
            sqlglot.parse_one(statement, read=path.stem)
        called = sorted(set(re.findall(r"\b([A-Z][A-Z_0-9]*) ?\(", text)) - KEYWORDS)
        print(f"{path.stem}: {len(statements)} statements parse. They call {', '.join(called)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
