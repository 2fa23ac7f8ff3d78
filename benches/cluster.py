#!/usr/bin/env python3
"""Load one N-Triples file into a folder and into a Redis Cluster on loopback, and compare them.

Both must give the same counts and answers, or the run fails. Searches go through `pathloom serve`,
to one store and then the other, so that both meet the same load on the machine.
"""

import argparse
import contextlib
import http.client
import json
import os
import random
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.parse
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MB = 1e6
WARM_ROUNDS = 3


def sample_queries(graph: Path, count: int) -> list[str]:
    """Short literals from random places of the file: half alone, and half in pairs."""
    rng, size = random.Random(1), graph.stat().st_size
    literals: list[str] = []
    with graph.open("rb") as file:
        for _ in range(count * 100):
            file.seek(rng.randrange(size))
            if found := re.search(rb'> "([A-Za-z][A-Za-z ]{3,30})"', file.read(4096)):
                literals.append(found[1].decode())
            if len(literals) == 2 * count:
                return [" ".join(literals[2 * n : 2 * n + 1 + n % 2]) for n in range(count)]
    sys.exit(f"{graph} has too few short literals to search for")


@contextlib.contextmanager
def cluster(port: int, folder: Path) -> Iterator[None]:
    script, place = ROOT / "scripts/redis-cluster", [str(port), str(folder / "nodes")]
    subprocess.run([script, "start", *place], check=True, stdout=subprocess.DEVNULL)
    try:
        yield
    finally:
        subprocess.run([script, "stop", *place], check=True)


def gauges(port: int, name: str) -> list[int]:
    """One figure of INFO from each primary. A command that was never called counts zero."""
    figures = []
    for node in range(port, port + 3):
        info = subprocess.check_output(["redis-cli", "-p", str(node), "info", "all"], text=True)
        if "role:master" not in info:
            sys.exit("the cluster failed over during the run")
        found = re.search(rf"^{name}:(?:calls=)?(\d+)", info, re.MULTILINE)
        figures.append(int(found[1]) if found else 0)
    return figures


def load(binary: str, store: str, graph: Path) -> tuple[dict[str, int], float]:
    start = time.perf_counter()
    report = json.loads(subprocess.check_output([binary, "-s", store, "--json", "load", graph]))
    return report, time.perf_counter() - start


def spread(values: list[float] | list[int]) -> str:
    mean = statistics.mean(values)
    return f"at most {max(abs(value - mean) for value in values) / mean:.1%} from the mean"


def build(binary: str, url: str, graph: Path, workers: int) -> tuple[dict[str, int], float]:
    """Load into the cluster, and print what each worker did."""
    with contextlib.ExitStack() as stack:
        logs = [stack.enter_context(tempfile.TemporaryFile("w+")) for _ in range(workers)]
        processes = [subprocess.Popen([binary, "-s", url, "worker"], stderr=log) for log in logs]
        for process in processes:
            stack.callback(process.kill)
        loaded = load(binary, url, graph)
        for process, log in zip(processes, logs, strict=True):
            process.kill()
            usage = os.wait4(process.pid, 0)[2]
            log.seek(0)
            jobs = re.findall(r"^finished .* after ([\d.]+) s", log.read(), re.MULTILINE)
            print(
                f"worker: {len(jobs)} jobs, busy for {sum(map(float, jobs)):.1f} s, "
                f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU, "
                f"peak {usage.ru_maxrss * 1024 / MB:.0f} MB"
            )
        return loaded


@contextlib.contextmanager
def serve(binary: str, store: str) -> Iterator[http.client.HTTPConnection]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [binary, "-s", store, "serve", "--bind", f"127.0.0.1:{port}"]
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while server.poll() is None:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.05)
        yield http.client.HTTPConnection("127.0.0.1", port)
    finally:
        server.kill()
        server.wait()


def search(server: http.client.HTTPConnection, query: str) -> tuple[object, float]:
    """The answers, or None if the time ran out; and the milliseconds that the request took."""
    start = time.perf_counter()
    server.request("GET", "/api/search?" + urllib.parse.urlencode({"q": query}))
    body = server.getresponse().read()
    took = (time.perf_counter() - start) * 1000
    result = json.loads(body)
    return None if result["truncated"] else result["answers"], took


def compare_search(binary: str, stores: list[str], queries: list[str], port: int) -> None:
    def traffic() -> list[int]:
        return [sum(gauges(port, name)) for name in ("total_reads_processed", "cmdstat_get")]

    with serve(binary, stores[0]) as embedded, serve(binary, stores[1]) as clustered:
        for name, rounds in (("cold", 1), ("warm", WARM_ROUNDS)):
            before, times, compared = traffic(), [], 0
            for query in queries * rounds:
                (expected, here), (answers, there) = (
                    search(embedded, query),
                    search(clustered, query),
                )
                if expected is not None and answers is not None:
                    compared += 1
                    if answers != expected:
                        sys.exit(f"the answers to {query!r} differ")
                times.append((here, there))
            requests, blocks = (
                (b - a) / len(times) for a, b in zip(before, traffic(), strict=True)
            )
            print(f"{name}: {requests:.1f} requests and {blocks:.1f} blocks a query;", end=" ")
            print(f"{compared} of {len(times)} searches compared")
            for label, measure in (("median", statistics.median), ("mean", statistics.mean)):
                here, there = (measure(column) for column in zip(*times, strict=True))
                print(f"  {label}: {here:.2f} ms embedded, {there:.2f} ms clustered,", end=" ")
                print(f"{there / here:.2f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a plain N-Triples file")
    parser.add_argument("--binary", default=str(ROOT / "target/release/pathloom"))
    parser.add_argument("--workers", type=int, default=3)
    parser.add_argument("--queries", type=int, default=200)
    parser.add_argument("--port", type=int, default=7100, help="the first of six")
    args = parser.parse_args()
    queries = sample_queries(args.graph, args.queries)
    with tempfile.TemporaryDirectory() as folder, cluster(args.port, Path(folder)):
        stores = [f"{folder}/store", f"redis+cluster://127.0.0.1:{args.port}/bench"]
        expected, here = load(args.binary, stores[0], args.graph)
        report, there = build(args.binary, stores[1], args.graph, args.workers)
        if report | {"bytes": 0} != expected | {"bytes": 0}:
            sys.exit(f"the counts differ:\n{expected}\n{report}")
        triples, used = report["triples"], gauges(args.port, "used_memory_dataset")
        print(f"load of {triples} triples: {here:.1f} s embedded, {there:.1f} s clustered")
        print(f"shards: {[round(size / MB, 1) for size in used]} MB, {spread(used)}")
        peak = sum(gauges(args.port, "used_memory_peak"))
        print(f"bytes a triple on primaries: {sum(used) / triples:.1f}, peak {peak / triples:.1f}")
        compare_search(args.binary, stores, queries, args.port)


if __name__ == "__main__":
    main()
