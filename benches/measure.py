"""Running, timing and asking the systems under test. Servers listen on loopback only."""

import argparse
import contextlib
import http.client
import json
import os
import platform
import re
import socket
import statistics
import subprocess
import sys
import time
import urllib.parse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TOKEN = "benchmark-on-loopback"
Command = Sequence[str | Path]


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--pathloom", type=Path, default=ROOT / "target/release/pathloom")
    parser.add_argument("--work", type=Path, default=ROOT / "target/bench", help="keeps the data")
    return parser


def work_folder(arguments: argparse.Namespace) -> Path:
    if not arguments.pathloom.is_file():
        sys.exit(f"{arguments.pathloom} is missing; run `cargo build --release`")
    work: Path = arguments.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    return work


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.split(": ")[1] for line in lines if "model name" in line), "unknown")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    load = f"load average {os.getloadavg()[0]:.1f}"
    return f"{model}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}, {load}"


@dataclass
class Usage:
    seconds: float
    own_megabytes: float
    """The peak of `own_bytes`."""


def own_bytes(pid: int) -> int:
    """Anonymous memory. It leaves out mapped files, which the system takes back at will."""
    found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return 1024 * int(found[1]) if found else 0


def run(command: Command) -> Usage:
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            peak = max(peak, own_bytes(child.pid))
            time.sleep(0.02)
    if child.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed with status {child.returncode}")
    return Usage(time.perf_counter() - start, peak / 1e6)


def median_run(command: Command, rounds: int = 21) -> float:
    """The median milliseconds of a short command."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


def size(folder: Path, pattern: str = "*") -> int:
    return sum(file.stat().st_size for file in folder.rglob(pattern) if file.is_file())


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Client:
    """One kept-alive connection to the server with the process id `pid`."""

    def __init__(self, port: int, pid: int) -> None:
        self.port, self.pid, self.last_used = port, pid, time.monotonic()
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)

    def request(
        self, path: str, headers: dict[str, str], body: str | None = None
    ) -> tuple[float, Any]:
        """The milliseconds until the last byte, and the JSON."""
        # A server may have given up an idle connection, and Oxigraph then leaves an error on it.
        if time.monotonic() > self.last_used + 5:
            self.connection.close()
        if self.connection.sock is None:
            self.connection.connect()
        start = time.perf_counter()
        self.connection.request("POST" if body else "GET", path, body, headers)
        response = self.connection.getresponse()
        content = response.read()
        elapsed = 1e3 * (time.perf_counter() - start)
        self.last_used = time.monotonic()
        if response.status != 200:
            sys.exit(f"{path} answered {response.status}: {content[:500]!r}")
        return elapsed, json.loads(content)

    def get(self, path: str, **parameters: str) -> tuple[float, Any]:
        path += ("&" if "?" in path else "?") + urllib.parse.urlencode(parameters)
        return self.request(path, {"Accept": "application/sparql-results+json, */*;q=0.1"})

    def select(self, path: str, query: str) -> tuple[float, list[dict[str, str]]]:
        elapsed, results = self.get(path, query=query)
        rows = results["results"]["bindings"]
        return elapsed, [{name: term["value"] for name, term in row.items()} for row in rows]


@contextlib.contextmanager
def serve(command: Command, port: int, **environment: str) -> Iterator[Client]:
    quiet, variables = subprocess.DEVNULL, os.environ | environment
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, env=variables) as server:
        try:
            client, deadline = Client(port, server.pid), time.monotonic() + 120
            while client.connection.sock is None:
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"{command[0]} did not start")
                with contextlib.suppress(ConnectionRefusedError):
                    client.connection.connect()
                time.sleep(0.05)
            yield client
        finally:
            server.kill()


def serve_pathloom(binary: Path, store: str | Path) -> contextlib.AbstractContextManager[Client]:
    port = free_port()
    command: Command = [binary, "-s", store, "serve", "--bind", f"127.0.0.1:{port}"]
    return serve([*command, "--allow-writes"], port, PATHLOOM_TOKEN=TOKEN)


def quantiles(times: Sequence[float]) -> tuple[float, float]:
    """The median and the 95th percentile."""
    return statistics.median(times), statistics.quantiles(times, n=20)[-1]
