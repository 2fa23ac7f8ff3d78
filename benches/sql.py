#!/usr/bin/env python3
"""Time five film queries in SQLite and, translated, in Pathloom, and measure conversion.

Both engines must return the same rows, or the run fails. SQLite runs in this process with an
index on every joined or filtered column. Pathloom's time includes HTTP on loopback and its JSON.
"""

import contextlib
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import ROOT, Client, options, run, serve_pathloom, work_folder

DATA = ROOT / "crates/sql/tests/data"
# The first five cases there name a film, a person, a character and a role that `generate` plants.
CASES = 5
ROLES = ["actor", "director", "composer", "writer", "producer", "editor", "designer", "gaffer"]
SYLLABLES = ["ba", "den", "fi", "gor", "hal", "jo", "ka", "lum", "mer", "no", "pra", "sil", "tu"]
XSD = "http://www.w3.org/2001/XMLSchema#"

Row = tuple[str | float | None, ...]


def generate(path: Path, rows: int) -> None:
    """Write a film database of `rows` rows, the same on every run."""
    rng = random.Random(1)
    movies, people, characters, facts = rows // 20, rows // 8, rows // 10, rows // 5
    credits = rows - movies - people - characters - facts - len(ROLES)

    def words(count: int) -> str:
        return " ".join("".join(rng.choices(SYLLABLES, k=3)).title() for _ in range(count))

    def named(count: int, first: str) -> Iterator[Row]:
        return ((n, first if n == 0 else words(2)) for n in range(count))

    def credit(n: int) -> Row:
        role = rng.randrange(len(ROLES))
        character = rng.randrange(characters) if role == 0 or n % 2 else None
        # The first credit joins the planted rows; the others go round the films.
        return (
            (n, n % movies, rng.randrange(people), character, role, n // movies) if n else (0,) * 6
        )

    tables: dict[str, Iterator[Row]] = {
        "movie (id, title, year, rating)": (
            (*row, rng.randrange(1920, 2025), rng.randrange(10, 100) / 10)
            for row in named(movies, "Salt Harbour")
        ),
        "person (id, name)": named(people, "Ada Quill"),
        '"character" (id, name)': named(characters, "Keeper"),
        "role (id, name)": enumerate(ROLES),
        '"cast" (id, movie_id, person_id, character_id, role_id, billing)': map(
            credit, range(credits)
        ),
        "movie_info (id, movie_id, kind, info)": (
            (n, n % movies, rng.choice(["plot", "tagline", "trivia"]), words(5))
            for n in range(facts)
        ),
    }
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript((DATA / "films-schema.sql").read_text(encoding="utf-8"))
        for table, values in tables.items():
            marks = ", ".join("?" * (table.count(",") + 1))
            database.executemany(f"INSERT INTO {table} VALUES ({marks})", values)
        database.commit()
        database.execute("ANALYZE")


def cases() -> list[tuple[str, str]]:
    blocks = (DATA / "films-queries.sql").read_text(encoding="utf-8").split("\n\n")[1 : CASES + 1]
    return [(name.removeprefix("-- "), sql) for name, _, sql in (b.partition("\n") for b in blocks)]


def ask(client: Client, sparql: str) -> tuple[float, Any]:
    return client.request("/sparql", {"Content-Type": "application/sparql-query"}, sparql)


def solutions(results: dict[str, Any]) -> list[Row]:
    def cell(term: dict[str, str] | None) -> str | float | None:
        if term is None:
            return None
        is_number = term.get("datatype", "").removeprefix(XSD) in ("integer", "decimal", "double")
        return float(term["value"]) if is_number else term["value"]

    names = results["head"]["vars"]
    return [tuple(cell(row.get(name)) for name in names) for row in results["results"]["bindings"]]


def compare(
    database: sqlite3.Connection, client: Client, sql: str, sparql: str, repeats: int
) -> str:
    """Check one query's rows, which also warms both engines, and then time it."""
    expected = database.execute(sql).fetchall()
    if not expected or Counter(expected) != Counter(solutions(ask(client, sparql)[1])):
        sys.exit(f"the rows differ, or there are none:\n{sql}\n{sparql}")
    times = timeit.repeat(lambda: database.execute(sql).fetchall(), number=1, repeat=repeats)
    theirs = 1e3 * statistics.median(times)
    ours = statistics.median(ask(client, sparql)[0] for _ in range(repeats))
    return f"{len(expected):,} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.1f}"


def conversion(binary: Path, folder: Path, rows: int) -> Path:
    """Convert databases of three sizes, and return the largest."""
    print("| Rows | Conversion, s | Own memory, MB |\n|---:|---:|---:|")
    for size in (rows // 16, rows // 4, rows):
        source = folder / f"films-{size}.sqlite"
        generate(source, size)
        usage = run([binary, "convert", "sql", source])
        print(f"| {size:,} | {usage.seconds:.2f} | {usage.own_megabytes:.0f} |", flush=True)
    return source


def queries(binary: Path, source: Path, repeats: int) -> None:
    store = source.with_name("store")
    load = run([binary, "--store", store, "load", source])
    print(f"\nLoad: {load.seconds:.1f} s, {load.own_megabytes:.0f} MB.", end=" ")
    print(f"SQLite {sqlite3.sqlite_version}.\n")
    with (
        serve_pathloom(binary, store) as client,
        contextlib.closing(sqlite3.connect(source)) as database,
    ):
        print("| Query | Rows | SQLite, ms | Pathloom, ms | Ratio |\n|---|---:|---:|---:|---:|")
        for name, sql in cases():
            command = [str(binary), "convert", "sql", str(source), "--query", sql]
            sparql = subprocess.check_output(command, text=True)
            print(f"| {name} | {compare(database, client, sql, sparql, repeats)} |", flush=True)
        empty = statistics.median(ask(client, "ASK {}")[0] for _ in range(repeats))
        print(f"\nAn empty request: {empty:.3f} ms.")


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--rows", type=int, default=800_000)
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--conversion-only", action="store_true")
    arguments = parser.parse_args()
    if arguments.rows < 1000 or arguments.repeats < 1:
        parser.error("--rows must be at least 1000, and --repeats at least 1")
    with tempfile.TemporaryDirectory(dir=work_folder(arguments)) as folder:
        source = conversion(arguments.pathloom, Path(folder), arguments.rows)
        if not arguments.conversion_only:
            queries(arguments.pathloom, source, arguments.repeats)


if __name__ == "__main__":
    main()
