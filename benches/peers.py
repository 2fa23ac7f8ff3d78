"""Oxigraph (`pip install oxigraph`) and Virtuoso (Debian's virtuoso-opensource-7-bin)."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from measure import Client, free_port, run, serve, size

GRAPH = "urn:films"


@dataclass
class Peer:
    client: Client
    endpoint: str
    load_seconds: float
    bytes: int


@contextlib.contextmanager
def oxigraph(data: Path, folder: Path) -> Iterator[Peer]:
    """Its load time leaves out the optimisation that its queries and its size profit from."""
    load = run(["oxigraph", "load", "--location", folder, "--file", data])
    print(f"Oxigraph has loaded, in {load.seconds:.1f} s", file=sys.stderr)
    run(["oxigraph", "optimize", "--location", folder])
    port = free_port()
    command = ["oxigraph", "serve-read-only", "-l", str(folder), "-b", f"127.0.0.1:{port}"]
    with serve(command, port) as client:
        yield Peer(client, "/query", load.seconds, size(folder))


@contextlib.contextmanager
def virtuoso(data: Path, folder: Path) -> Iterator[Peer]:
    """Its load time includes its text index, and leaves out splitting the dump for two loaders."""
    folder.mkdir()
    run(["split", "--number=l/4", "--additional-suffix=.nt", data, folder / "part-"])
    sql_port, http_port = free_port(), free_port()
    (folder / "virtuoso.ini").write_text(
        f"[Database]\nDatabaseFile={folder}/films.db\nErrorLogFile={folder}/films.log\n"
        f"LockFile={folder}/films.lck\nTransactionFile={folder}/films.trx\n"
        f"xa_persistent_file={folder}/films.pxa\nTempStorage=TempDatabase\n"
        f"[TempDatabase]\nDatabaseFile={folder}/temp.tdb\nTransactionFile={folder}/temp.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{sql_port}\nDisableUnixSocket=1\n"
        f"DirsAllowed={folder}\nNumberOfBuffers=680000\nMaxDirtyBuffers=500000\n"
        "MaxQueryMem=2G\nThreadsPerQuery=2\nCheckpointInterval=-1\n"
        f"[HTTPServer]\nServerPort=127.0.0.1:{http_port}\nServerRoot={folder}\n"
        "ServerThreads=4\nMaxKeepAlives=10\nKeepAliveTimeout=600\n"
        "[SPARQL]\nResultSetMaxRows=10000000\n"
    )

    def sql(statement: str) -> None:
        command = ["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", f"exec={statement};"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        if "*** Error" in done.stderr + done.stdout:
            raise RuntimeError(done.stderr + done.stdout)

    command = ["virtuoso-t", "+foreground", "+configfile", str(folder / "virtuoso.ini")]
    with serve(command, http_port) as client, ThreadPoolExecutor() as loaders:
        client.select("/sparql", "SELECT * { ?s ?p ?o } LIMIT 1")
        start = time.perf_counter()
        sql(f"ld_dir('{folder}', '*.nt', '{GRAPH}')")
        list(loaders.map(sql, ["rdf_loader_run()"] * 2))
        sql("DB.DBA.RDF_OBJ_FT_RULE_ADD(null, null, 'All')")
        sql("DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ()")
        sql("checkpoint")
        seconds = time.perf_counter() - start
        yield Peer(client, f"/sparql?default-graph-uri={GRAPH}", seconds, size(folder, "*.db"))


def name_lookup(name: str, subject: str = "?s") -> str:
    """Virtuoso's best ten literals with all the words."""
    words = " AND ".join(f"'{word}'" for word in name.split())
    return (
        f'SELECT * {{ {subject} ?p ?o . ?o bif:contains "{words}" OPTION (SCORE ?rank) }} '
        "ORDER BY DESC(?rank) LIMIT 10"
    )
