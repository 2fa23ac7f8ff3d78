#!/usr/bin/env python3
"""Search a server on loopback from many clients at once, and watch its memory.

The run fails on any error but a 503, or if the server's heap grows by more than a tenth (and
4 MiB) from the second quarter of the run to the last. It reads /proc, so it needs Linux.
"""

import argparse
import contextlib
import http.client
import json
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

from measure import free_port

ROOT = Path(__file__).resolve().parent.parent
WORDS = """SELECT DISTINCT (STR(?text) AS ?words) {
    ?node ?property ?text FILTER (isLiteral(?text) && REGEX(?text, "^[A-Z].{3,30}$"))
} LIMIT 20000"""


@dataclass
class Server:
    port: int
    pid: int

    def connect(self) -> contextlib.closing[http.client.HTTPConnection]:
        return contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60))

    def heap_mib(self) -> float:
        """Resident memory without the mapped store, which the system takes back at will."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)
    seconds: list[float] = field(default_factory=list)


@contextlib.contextmanager
def serve(pathloom: list[str]) -> Iterator[Server]:
    port = free_port()
    command = [*pathloom, "serve", "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None:
                with contextlib.suppress(ConnectionRefusedError):
                    socket.create_connection(("127.0.0.1", port)).close()
                    break
                time.sleep(0.05)
            else:
                sys.exit(f"{' '.join(command)} failed")
            yield Server(port, process.pid)
        finally:
            process.terminate()


def searches(server: Server) -> list[str]:
    """Whole names, pairs of names and half-typed names, drawn from the graph."""
    with server.connect() as connection:
        connection.request("GET", "/sparql?" + urlencode({"query": WORDS}))
        rows = json.load(connection.getresponse())["results"]["bindings"]
    names = [row["words"]["value"] for row in rows]
    if not names:
        sys.exit("the graph has no short literals to search for")
    rng = random.Random(1)
    queries = [{"q": name} for name in names]
    queries += [{"q": f"{name} {rng.choice(names)}"} for name in names]
    queries += [{"q": name[: rng.randint(2, len(name))], "complete": "true"} for name in names]
    return ["/api/search?" + urlencode(query) for query in queries]


def client(server: Server, targets: list[str], seed: int, until: float) -> Tally:
    rng, tally = random.Random(seed), Tally()
    with server.connect() as connection:
        while (start := time.monotonic()) < until:
            try:
                connection.request("GET", rng.choice(targets))
                response = connection.getresponse()
                response.read()
                tally.outcomes[str(response.status)] += 1
                tally.seconds.append(time.monotonic() - start)
            except (OSError, http.client.HTTPException) as error:
                tally.outcomes[repr(error)] += 1
                connection.close()
    return tally


def measure(server: Server, targets: list[str], clients: int, seconds: float) -> list[float]:
    """Print one row of results, and give the heap's size through the run."""
    until, processor, heap = time.monotonic() + seconds, server.processor_seconds(), []
    with ThreadPoolExecutor(clients) as pool:
        running = [pool.submit(client, server, targets, seed, until) for seed in range(clients)]
        while time.monotonic() < until:
            heap.append(server.heap_mib())
            time.sleep(seconds / 100)
    outcomes = sum((each.result().outcomes for each in running), Counter[str]())
    if set(outcomes) - {"200", "503"} or not outcomes["200"]:
        sys.exit(f"errors: {dict(outcomes)}")
    times = [1000 * time for each in running for time in each.result().seconds]
    cost = 1000 * (server.processor_seconds() - processor) / len(times)
    cuts = statistics.quantiles(times, n=100)
    print(
        f"| `{targets[0].split('?')[0]}` | {clients} | {len(times):,} | {outcomes['503']} "
        f"| {cuts[49]:.2f} | {cuts[98]:.2f} | {cost:.3f} |"
    )
    return heap


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dump", help="the graph to load")
    parser.add_argument("--pathloom", default=str(ROOT / "target/release/pathloom"))
    parser.add_argument("--clients", type=int, default=64)
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as store:
        pathloom = [arguments.pathloom, "--store", store]
        subprocess.run([*pathloom, "load", arguments.dump], check=True, stdout=subprocess.DEVNULL)
        with serve(pathloom) as server:
            targets = searches(server)
            print("| Route | Clients | Requests | 503s | Median ms | 99% ms | Processor ms each |")
            print("|---|--:|--:|--:|--:|--:|--:|")
            measure(server, ["/api/stats"], 1, 3)
            measure(server, targets, 1, 5)
            heap = measure(server, targets, arguments.clients, arguments.seconds)
    size = len(heap) // 4
    quarters = [statistics.median(heap[n * size : (n + 1) * size]) for n in range(4)]
    print("Heap in each quarter of the last run, MiB:", *(f"{each:.1f}" for each in quarters))
    if quarters[3] > 1.1 * quarters[1] + 4:
        sys.exit("memory is not flat")


if __name__ == "__main__":
    main()
