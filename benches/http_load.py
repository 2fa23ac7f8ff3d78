#!/usr/bin/env python3
"""Search a server on loopback from many clients at once, and watch its memory.

The run fails on any error but a 503, or if the server's heap grows by more than a tenth (and
4 MiB) from the second quarter of the run to the last. It reads /proc, so it needs Linux.
"""

import contextlib
import http.client
import os
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

from measure import Client, options, own_bytes, run, serve_pathloom, work_folder

WORDS = """SELECT DISTINCT (STR(?text) AS ?words) {
    ?node ?property ?text FILTER (isLiteral(?text) && REGEX(?text, "^[A-Z].{3,30}$"))
} LIMIT 20000"""


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)
    seconds: list[float] = field(default_factory=list)


def searches(server: Client) -> list[str]:
    """Whole names, pairs of names and half-typed names, drawn from the graph."""
    names = [row["words"] for row in server.select("/sparql", WORDS)[1]]
    if not names:
        sys.exit("the graph has no short literals to search for")
    rng = random.Random(1)
    queries = [{"q": name} for name in names]
    queries += [{"q": f"{name} {rng.choice(names)}"} for name in names]
    queries += [{"q": name[: rng.randint(2, len(name))], "complete": "true"} for name in names]
    return ["/api/search?" + urlencode(query) for query in queries]


def client(server: Client, targets: list[str], seed: int, until: float) -> Tally:
    rng, tally = random.Random(seed), Tally()
    with contextlib.closing(Client(server.port, server.pid).connection) as connection:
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


def measure(server: Client, targets: list[str], clients: int, seconds: float) -> list[float]:
    """Print one row of results, and give the heap's size through the run."""
    until, processor, heap = time.monotonic() + seconds, processor_seconds(server.pid), []
    with ThreadPoolExecutor(clients) as pool:
        running = [pool.submit(client, server, targets, seed, until) for seed in range(clients)]
        while time.monotonic() < until:
            heap.append(own_bytes(server.pid) / 2**20)
            time.sleep(seconds / 100)
    outcomes = sum((each.result().outcomes for each in running), Counter[str]())
    if set(outcomes) - {"200", "503"} or not outcomes["200"]:
        sys.exit(f"errors: {dict(outcomes)}")
    times = [1000 * time for each in running for time in each.result().seconds]
    cost = 1000 * (processor_seconds(server.pid) - processor) / len(times)
    cuts = statistics.quantiles(times, n=100)
    print(
        f"| `{targets[0].split('?')[0]}` | {clients} | {len(times):,} | {outcomes['503']} "
        f"| {cuts[49]:.2f} | {cuts[98]:.2f} | {cost:.3f} |"
    )
    return heap


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("dump", help="the graph to load")
    parser.add_argument("--clients", type=int, default=64)
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=work_folder(arguments)) as store:
        run([arguments.pathloom, "--store", store, "load", arguments.dump])
        with serve_pathloom(arguments.pathloom, store) as server:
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
