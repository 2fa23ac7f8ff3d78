#!/usr/bin/env python3
"""Load a generated graph into a folder and into a Redis Cluster on loopback, and compare them.

Both must give the same counts and answers, or the run fails. Searches go through `pathloom serve`,
to one store and then the other, so that both meet the same load on the machine.
"""

import contextlib
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import workload
from films import generate
from measure import ROOT, Client, machine, options, quantiles, serve_pathloom, work_folder

MB = 1e6
WARM_ROUNDS = 3


@contextlib.contextmanager
def cluster(port: int, folder: Path) -> Iterator[None]:
    script, place = ROOT / "scripts/redis-cluster", [str(port), str(folder / "nodes")]
    subprocess.run([script, "start", *place], check=True, stdout=subprocess.DEVNULL)
    try:
        yield
    finally:
        subprocess.run([script, "stop", *place], check=True)


def gauges(port: int, name: str, nodes: int = 3) -> list[int]:
    """One figure of INFO from the first nodes, of which three are primaries.

    A command that was never called counts zero."""
    figures = []
    for node in range(port, port + nodes):
        info = subprocess.check_output(["redis-cli", "-p", str(node), "info", "all"], text=True)
        if ("role:master" in info) != (node < port + 3):
            sys.exit("the cluster failed over during the run")
        found = re.search(rf"^{name}:(?:calls=)?(\d+)", info, re.MULTILINE)
        figures.append(int(found[1]) if found else 0)
    return figures


def traffic(port: int) -> list[int]:
    """The requests that all six nodes have read, and the blocks that they have given."""
    return [sum(gauges(port, name, 6)) for name in ("total_reads_processed", "cmdstat_get")]


def load(binary: Path, store: str, graph: Path) -> tuple[dict[str, int], float]:
    start = time.perf_counter()
    report = json.loads(subprocess.check_output([binary, "-s", store, "--json", "load", graph]))
    return report, time.perf_counter() - start


def spread(values: list[float] | list[int]) -> str:
    mean = statistics.mean(values)
    return f"at most {max(abs(value - mean) for value in values) / mean:.1%} from the mean"


def build(binary: Path, url: str, graph: Path, workers: int) -> tuple[dict[str, int], float]:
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


def compare_search(embedded: Client, clustered: Client, port: int) -> None:
    single, joined = workload.keyword_mixes(embedded)
    for name, rounds in (("cold", 1), ("warm", WARM_ROUNDS)):
        before, times = traffic(port), []
        for query in (single + joined) * rounds:
            here, expected = embedded.get("/api/search", q=query.text)
            there, found = clustered.get("/api/search", q=query.text)
            if found["answers"] != expected["answers"]:
                sys.exit(f"the answers to {query.text!r} differ")
            times.append((here, there))
        requests, blocks = (
            (b - a) / len(times) for a, b in zip(before, traffic(port), strict=True)
        )
        print(f"{name}: {requests:.1f} requests and {blocks:.1f} blocks a query")
        columns = (quantiles(column) for column in zip(*times, strict=True))
        for label, here, there in zip(("median", "95th percentile"), *columns, strict=True):
            print(f"  {label}: {here:.2f} ms embedded, {there:.2f} ms clustered,", end=" ")
            print(f"{there / here:.2f} times as long")


def compare_starts(binary: Path, url: str, embedded: Client, port: int) -> None:
    """A new server's first searches, before and after another has served the same sort of workload."""
    single, joined = workload.keyword_mixes(embedded, rounds=200)
    texts = [query.text for query in single + joined]
    random.Random(1).shuffle(texts)

    def draw(seed: int, count: int) -> list[str]:
        """Zipf's law: the text at place n comes up 1/n as often as the first."""
        return random.Random(seed).choices(
            texts, [1 / n for n in range(1, len(texts) + 1)], k=count
        )

    def start(title: str) -> None:
        before = traffic(port)
        with serve_pathloom(binary, url) as server:
            found = [server.get("/api/search", q=text)[1]["answers"] for text in unseen]
        requests, blocks = (
            (b - a) / len(unseen) for a, b in zip(before, traffic(port), strict=True)
        )
        if found != expected:
            sys.exit("a new server's answers differ")
        print(f"a new server, {title}: {requests:.1f} requests and {blocks:.1f} blocks a query")

    unseen = draw(2, 440)
    expected = [embedded.get("/api/search", q=text)[1]["answers"] for text in unseen]
    forget = ["redis-cli", "-c", "-p", str(port), "del", "{pathloom:bench}:groups"]
    subprocess.run(forget, check=True, stdout=subprocess.DEVNULL)
    start("untrained")
    subprocess.run(forget, check=True, stdout=subprocess.DEVNULL)
    with serve_pathloom(binary, url) as teacher:
        for text in draw(3, 2000):
            teacher.get("/api/search", q=text)
        time.sleep(4)  # It stores its groups every 2.5 seconds.
    start("trained")


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--triples", type=float, default=1e7)
    parser.add_argument("--workers", type=int, default=3)
    parser.add_argument("--port", type=int, default=7100, help="the first of six")
    arguments = parser.parse_args()
    binary, port, work = arguments.pathloom, arguments.port, work_folder(arguments)
    graph = generate(work / f"films-{int(arguments.triples)}.nt", int(arguments.triples))
    print(machine())
    with tempfile.TemporaryDirectory(dir=work) as folder, cluster(port, Path(folder)):
        store, url = f"{folder}/store", f"redis+cluster://127.0.0.1:{port}/bench"
        expected, here = load(binary, store, graph)
        report, there = build(binary, url, graph, arguments.workers)
        if report | {"bytes": 0} != expected | {"bytes": 0}:
            sys.exit(f"the counts differ:\n{expected}\n{report}")
        triples, used = report["triples"], gauges(port, "used_memory_dataset")
        print(f"load of {triples} triples: {here:.1f} s embedded, {there:.1f} s clustered")
        print(f"shards: {[round(size / MB, 1) for size in used]} MB, {spread(used)}")
        peak = sum(gauges(port, "used_memory_peak"))
        print(f"bytes a triple on primaries: {sum(used) / triples:.1f}, peak {peak / triples:.1f}")
        with serve_pathloom(binary, store) as embedded:
            with serve_pathloom(binary, url) as clustered:
                compare_search(embedded, clustered, port)
            compare_starts(binary, url, embedded, port)


if __name__ == "__main__":
    main()
