#!/usr/bin/env python3
"""Measure how loading, searching, opening and editing grow with the graph, and plot the first two."""

import json
import math
import statistics
import tempfile
from pathlib import Path

import workload
from films import HOME, SCHEMA, generate
from measure import (
    TOKEN,
    Client,
    machine,
    median_run,
    options,
    quantiles,
    run,
    serve_pathloom,
    size,
    work_folder,
)

WRITE = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
PENDING = 100_000


def add_edges(client: Client, edges: list[tuple[str, str, str]]) -> float:
    names = ("subject", "predicate", "object")
    edits = [{"op": "add-edge", **dict(zip(names, edge, strict=True))} for edge in edges]
    return client.request("/api/edit", WRITE, json.dumps(edits))[0]


def credit(number: int, films: int) -> tuple[str, str, str]:
    film, person = number * 7919 % films, number * 104_729 % (2 * films - 1)
    return f"<{HOME}film/{film}>", f"<{SCHEMA}actor>", f"<{HOME}person/{person}>"


def search_with_pending_edits(client: Client, films: int, mix: list[workload.Keywords]) -> str:
    """Half of the edits are credits, and half are new literals."""
    for start in range(0, PENDING // 2, 1000):
        credits = [credit(1000 + number, films) for number in range(start, start + 1000)]
        notes = [(film, f"<{SCHEMA}comment>", f'"take {p[-7:-1]}"') for film, _, p in credits]
        add_edges(client, credits + notes)
    pending = client.get("/api/stats")[1]["pending"]
    median, tail = quantiles(workload.time_searches(client, mix))
    return f"with {pending} edits pending, search takes {median:.2f} ms ({tail:.2f})"


def edit_a_hub(binary: Path, work: Path, edges: int = 500_000) -> str:
    """Times edits at an inner node with so many incoming edges, beside edits elsewhere."""
    data = work / "hub.nt"
    with data.open("w", encoding="utf-8") as out:
        out.writelines(f"<urn:{n}> <urn:in> <urn:hub> .\n" for n in range(edges))
        out.write('<urn:hub> <urn:name> "Hub" .\n<urn:hub> <urn:type> <urn:Kind> .\n')
    with tempfile.TemporaryDirectory(dir=work) as store:
        run([binary, "--store", store, "load", data])
        with serve_pathloom(binary, store) as client:
            elsewhere, (first, *later) = (
                [add_edges(client, [(node, "<urn:note>", f'"{node}{n}"')]) for n in range(50)]
                for node in ("<urn:7>", "<urn:hub>")
            )
    return (
        f"at a node with {edges} edges, the first edit takes {first:.1f} ms and later ones"
        f" {statistics.median(later):.1f}; elsewhere {statistics.median(elsewhere):.1f}"
    )


def measure(binary: Path, data: Path, memory: str, pending: bool) -> tuple[float, float, float]:
    """Print a row, and return the triples, the load's microseconds a triple, and a search's ms."""
    run(["wc", "-l", data])
    with tempfile.TemporaryDirectory(dir=data.parent) as scratch:
        store = Path(scratch)
        load = run([binary, "--store", store, "load", "--memory", memory, data])
        stored = size(store)
        with serve_pathloom(binary, store) as client:
            triples = client.get("/api/stats")[1]["triples"]
            single, joined = workload.keyword_mixes(client)
            median, tail = quantiles(workload.time_searches(client, single + joined))
            opening = median_run([binary, "--store", store, "search", joined[0].text])
            films = triples // 32
            edit = statistics.median(add_edges(client, [credit(n, films)]) for n in range(200))
            print(
                f"| {data.name} | {memory} | {load.seconds:.1f} | {load.own_megabytes:.0f}"
                f" | {stored / triples:.0f} | {median:.2f} ({tail:.2f}) | {opening:.1f}"
                f" | {edit:.2f} |",
                flush=True,
            )
            if pending:
                print(search_with_pending_edits(client, films, single + joined))
    return triples, 1e6 * load.seconds / triples, median


def plot(points: list[tuple[float, float, float]]) -> str:
    """An SVG of the two times against the number of triples, on a logarithmic axis."""
    low, high = math.log(points[0][0]), math.log(points[-1][0])
    shapes = ['<rect width="640" height="230" fill="white"/>']
    for panel, title in enumerate(("Load, µs a triple", "Search, median ms")):
        left, top = 40 + 320 * panel, max(point[panel + 1] for point in points)
        shapes.append(f'<text x="{left + 120}" y="22" font-weight="bold">{title}</text>')
        shapes.append(f'<path d="M{left} 190h240" stroke="gray"/>')
        line = ""
        for point in points:
            x = left + 240 * (math.log(point[0]) - low) / max(high - low, 1)
            y = 190 - 130 * point[panel + 1] / top
            line += f"{x:.0f},{y:.0f} "
            shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" fill="teal"/>')
            shapes.append(f'<text x="{x:.0f}" y="{y - 10:.0f}">{point[panel + 1]:.2f}</text>')
            shapes.append(f'<text x="{x:.0f}" y="210">{point[0] / 1e6:.0f} million</text>')
        shapes.append(f'<polyline points="{line}" fill="none" stroke="teal" stroke-width="2"/>')
    style = 'viewBox="0 0 640 230" font-family="sans-serif" font-size="13" text-anchor="middle"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {style}>', *shapes, "</svg>\n"])


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--sizes", type=float, nargs="+", default=[1e6, 1e7, 1e8])
    parser.add_argument("--plot", type=Path, help="the SVG to write")
    arguments = parser.parse_args()
    binary, work = arguments.pathloom, work_folder(arguments)
    sizes = [int(triples) for triples in arguments.sizes]
    files = [generate(work / f"films-{triples}.nt", triples) for triples in sizes]
    middle = len(sizes) // 2
    cyclic = generate(work / f"cycles-{sizes[middle]}.nt", sizes[middle], cycles=True)
    zipped = files[middle].with_suffix(".nt.gz")
    if not zipped.exists():
        run(["gzip", "--keep", "--fast", files[middle]])
    print(machine())
    print(
        "| Data | Budget | Load, s | Own MB | Bytes a triple | Search, ms | Open, ms | Edit, ms |"
    )
    points = [measure(binary, file, "2G", file == files[middle]) for file in files]
    for data, memory in ((files[middle], "512M"), (zipped, "2G"), (cyclic, "2G")):
        measure(binary, data, memory, False)
    print(edit_a_hub(binary, work))
    if arguments.plot:
        arguments.plot.write_text(plot(points), encoding="utf-8")


if __name__ == "__main__":
    main()
