"""The systems that are compared: how each loads a dump into a folder, and answers from it.

`pip install oxigraph sparq-rdf` gives two of the peers, and Debian's virtuoso-opensource-7-bin the third.
"""

import contextlib
import importlib
import json
import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Protocol

from measure import Client, free_port, run, serve, serve_pathloom, size

GRAPH = "urn:dump"
BLANK = "urn:blank:"
"""Begins the IRIs that Virtuoso gets in the place of blank nodes."""


class Endpoint(Protocol):
    def ask(self, query: str) -> tuple[float, Any]:
        """The milliseconds that a query takes, and its results in SPARQL's JSON format."""


class Remote:
    def __init__(self, client: Client, path: str) -> None:
        self.client, self.path = client, path

    def ask(self, query: str) -> tuple[float, Any]:
        return self.client.get(self.path, query=query)


class Pathloom:
    def __init__(self, folder: Path, binary: Path) -> None:
        self.folder, self.binary = folder, binary

    def load(self, dump: Path) -> float:
        return run([self.binary, "--store", self.folder, "load", dump]).seconds

    def bytes(self) -> int:
        return size(self.folder)

    @contextlib.contextmanager
    def open(self) -> Iterator[Remote]:
        with serve_pathloom(self.binary, self.folder) as client:
            yield Remote(client, "/sparql")


class Oxigraph:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def load(self, dump: Path) -> float:
        return run(["oxigraph", "load", "--location", self.folder, "--file", dump]).seconds

    def bytes(self) -> int:
        return size(self.folder)

    @contextlib.contextmanager
    def open(self) -> Iterator[Remote]:
        """Its load time leaves out this optimisation, from which its queries and size profit."""
        run(["oxigraph", "optimize", "--location", self.folder])
        port = free_port()
        command = ["oxigraph", "serve-read-only", "-l", str(self.folder), "-b", f"127.0.0.1:{port}"]
        with serve(command, port) as client:
            yield Remote(client, "/query")


class Sparq:
    """It runs in this process, and keeps nothing on disk."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.graph: Any = None

    def load(self, dump: Path) -> float:
        self.graph, start = None, time.perf_counter()
        self.graph = importlib.import_module("sparq").Graph.load(dump)
        self.graph.build_text_index()
        return time.perf_counter() - start

    def bytes(self) -> int:
        return 0

    @contextlib.contextmanager
    def open(self) -> Iterator[Endpoint]:
        yield self

    def ask(self, query: str) -> tuple[float, Any]:
        start = time.perf_counter()
        results = self.graph.query_json(query)
        return 1e3 * (time.perf_counter() - start), json.loads(results)


class Virtuoso:
    def __init__(self, folder: Path) -> None:
        self.folder, self.sql_port = folder, 0

    def load(self, dump: Path) -> float:
        """The time includes its text index, and leaves out splitting the dump for two loaders."""
        parts = split(dump)
        self.folder.mkdir()
        with self.open(parts), ThreadPoolExecutor() as loaders:
            start = time.perf_counter()
            self.sql(f"ld_dir('{parts}', '*.nt', '{GRAPH}')")
            list(loaders.map(self.sql, ["rdf_loader_run()"] * 2))
            self.sql("DB.DBA.RDF_OBJ_FT_RULE_ADD(null, null, 'All')")
            self.sql("DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ()")
            self.sql("checkpoint")
            return time.perf_counter() - start

    def bytes(self) -> int:
        return size(self.folder, "*.db")

    def sql(self, statement: str) -> None:
        command = ["isql-vt", f"127.0.0.1:{self.sql_port}", "dba", "dba", f"exec={statement};"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        if "*** Error" in done.stderr + done.stdout:
            raise RuntimeError(done.stderr + done.stdout)

    @contextlib.contextmanager
    def open(self, readable: Path | None = None) -> Iterator[Remote]:
        folder, self.sql_port, http_port = self.folder, free_port(), free_port()
        (folder / "store.lck").unlink(missing_ok=True)
        (folder / "virtuoso.ini").write_text(
            f"[Database]\nDatabaseFile={folder}/store.db\nErrorLogFile={folder}/store.log\n"
            f"LockFile={folder}/store.lck\nTransactionFile={folder}/store.trx\n"
            f"xa_persistent_file={folder}/store.pxa\nTempStorage=TempDatabase\n"
            f"[TempDatabase]\nDatabaseFile={folder}/temp.tdb\nTransactionFile={folder}/temp.trx\n"
            f"[Parameters]\nServerPort=127.0.0.1:{self.sql_port}\nDisableUnixSocket=1\n"
            f"DirsAllowed={readable or folder}\nNumberOfBuffers=680000\nMaxDirtyBuffers=500000\n"
            "MaxQueryMem=2G\nThreadsPerQuery=2\nCheckpointInterval=-1\n"
            f"[HTTPServer]\nServerPort=127.0.0.1:{http_port}\nServerRoot={folder}\n"
            "ServerThreads=4\nMaxKeepAlives=10\nKeepAliveTimeout=600\n"
            "[SPARQL]\nResultSetMaxRows=10000000\n"
        )
        command = ["virtuoso-t", "+foreground", "+configfile", str(folder / "virtuoso.ini")]
        with serve(command, http_port) as client:
            client.select("/sparql", "SELECT * { ?s ?p ?o } LIMIT 1")
            yield Remote(client, f"/sparql?default-graph-uri={GRAPH}")


System = Pathloom | Oxigraph | Sparq | Virtuoso


def split(dump: Path) -> Path:
    """A folder with N-Triples in four parts. A blank node cannot span files, so it gets an IRI."""
    parts, made = dump.with_suffix(".parts"), dump.with_suffix(".making")
    if parts.exists():
        return parts
    made.mkdir(exist_ok=True)
    subjects, objects = re.compile(rb"\n_:(\S+)"), re.compile(rb"> _:(\S+) \.\n")
    with dump.open("rb") as lines:
        for part in range(4):
            with (made / f"{part}.nt").open("wb") as out:
                while lines.tell() < dump.stat().st_size * (part + 1) // 4:
                    text = subjects.sub(
                        rb"\n<%s\1>" % BLANK.encode(), b"".join([b"\n", *lines.readlines(1 << 20)])
                    )
                    out.write(objects.sub(rb"> <%s\1> .\n" % BLANK.encode(), text))
    return made.rename(parts)


def name_lookup(name: str, subject: str = "?s") -> str:
    """Virtuoso's best ten literals with all the words."""
    words = " AND ".join(f"'{word}'" for word in name.split())
    return (
        f'SELECT * {{ {subject} ?p ?o . ?o bif:contains "{words}" OPTION (SCORE ?rank) }} '
        "ORDER BY DESC(?rank) LIMIT 10"
    )
