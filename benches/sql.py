#!/usr/bin/env python3
"""Time five film queries in SQLite and, translated, in Pathloom, and measure conversion.

Both engines must return the same rows, or the run fails. SQLite runs in this process with an
index on every joined or filtered column. Pathloom's time includes HTTP on loopback and its JSON.
"""

import argparse
import contextlib
import http.client
import json
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import free_port

ROOT = Path(__file__).resolve().parent.parent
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


def measure(command: list[str]) -> tuple[float, float]:
    """Run a command, and return its seconds and its peak memory in MiB.

    GNU time starts it, because a child of this process would inherit this process's peak.
    """
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%e %M", *command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    seconds, kibibytes = done.stderr.split()[-2:]
    return float(seconds), int(kibibytes) / 1024


@contextlib.contextmanager
def serve(pathloom: list[str]) -> Iterator[http.client.HTTPConnection]:
    port = free_port()
    command = [*pathloom, "serve", "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)
            deadline = time.monotonic() + 60
            while connection.sock is None:
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit("pathloom serve did not start")
                try:
                    connection.connect()
                except ConnectionRefusedError:
                    time.sleep(0.05)
            with contextlib.closing(connection):
                yield connection
        finally:
            server.terminate()


def ask(connection: http.client.HTTPConnection, sparql: str) -> bytes:
    headers = {
        "Content-Type": "application/sparql-query",
        "Accept": "application/sparql-results+json",
    }
    connection.request("POST", "/sparql", sparql.encode(), headers)
    response = connection.getresponse()
    body = response.read()
    if response.status != 200:
        sys.exit(f"/sparql answered {response.status}: {body.decode(errors='replace')}")
    return body


def solutions(body: bytes) -> list[Row]:
    def cell(term: dict[str, str] | None) -> str | float | None:
        if term is None:
            return None
        is_number = term.get("datatype", "").removeprefix(XSD) in ("integer", "decimal", "double")
        return float(term["value"]) if is_number else term["value"]

    results = json.loads(body)
    names = results["head"]["vars"]
    return [tuple(cell(row.get(name)) for name in names) for row in results["results"]["bindings"]]


def median_ms(run: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1000


def compare(
    database: sqlite3.Connection,
    connection: http.client.HTTPConnection,
    sql: str,
    sparql: str,
    repeats: int,
) -> str:
    """Check one query's rows, which also warms both engines, and then time it."""
    expected = database.execute(sql).fetchall()
    if not expected or Counter(expected) != Counter(solutions(ask(connection, sparql))):
        sys.exit(f"the rows differ, or there are none:\n{sql}\n{sparql}")
    theirs = median_ms(lambda: database.execute(sql).fetchall(), repeats)
    ours = median_ms(lambda: ask(connection, sparql), repeats)
    return f"{len(expected):,} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.1f}"


def conversion(pathloom: list[str], folder: Path, rows: int) -> Path:
    """Convert databases of three sizes, and return the largest."""
    print("| Rows | Conversion, s | Peak memory, MiB |\n|---:|---:|---:|")
    for size in (rows // 16, rows // 4, rows):
        source = folder / f"films-{size}.sqlite"
        generate(source, size)
        seconds, memory = measure([*pathloom, "convert", "sql", str(source)])
        print(f"| {size:,} | {seconds:.2f} | {memory:.1f} |", flush=True)
    return source


def queries(pathloom: list[str], source: Path, repeats: int) -> None:
    seconds, memory = measure([*pathloom, "load", str(source)])
    print(f"\nLoad: {seconds:.1f} s, {memory:.0f} MiB. SQLite {sqlite3.sqlite_version}.\n")
    with serve(pathloom) as connection, contextlib.closing(sqlite3.connect(source)) as database:
        print("| Query | Rows | SQLite, ms | Pathloom, ms | Ratio |\n|---|---:|---:|---:|---:|")
        for name, sql in cases():
            command = [*pathloom, "convert", "sql", str(source), "--query", sql]
            sparql = subprocess.check_output(command, text=True)
            print(f"| {name} | {compare(database, connection, sql, sparql, repeats)} |", flush=True)
        print(
            f"\nAn empty request: {median_ms(lambda: ask(connection, 'ASK {}'), repeats):.3f} ms."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pathloom", type=Path, default=ROOT / "target/release/pathloom")
    parser.add_argument("--rows", type=int, default=800_000)
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--conversion-only", action="store_true")
    arguments = parser.parse_args()
    if not arguments.pathloom.is_file():
        parser.error(f"{arguments.pathloom} is missing; run cargo build --release")
    if arguments.rows < 1000 or arguments.repeats < 1:
        parser.error("--rows must be at least 1000, and --repeats at least 1")
    with tempfile.TemporaryDirectory() as folder:
        pathloom = [str(arguments.pathloom.resolve()), "--store", str(Path(folder) / "store")]
        source = conversion(pathloom, Path(folder), arguments.rows)
        if not arguments.conversion_only:
            queries(pathloom, source, arguments.repeats)


if __name__ == "__main__":
    main()
