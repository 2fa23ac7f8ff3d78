#!/usr/bin/env python3
"""Run Pathloom beside Oxigraph and Virtuoso on one graph, check that they agree, and print ratios."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import peers
import workload
from films import HOME, SCHEMA, generate
from measure import Client, machine, options, quantiles, run, serve_pathloom, size, work_folder
from peers import Peer

WHOLE_NAMES = ("person", "busy person", "title")


def ask(client: Client, endpoint: str, query: str) -> tuple[float, list[list[tuple[str, str]]]]:
    """The median time of up to five runs after one to warm up, and the sorted rows."""
    first, rows = client.select(endpoint, query)
    times = [client.select(endpoint, query)[0] for _ in range(5 if first < 1000 else 1)]
    return statistics.median(times), sorted(sorted(row.items()) for row in rows)


def compare_sparql(systems: dict[str, Peer], queries: dict[str, str]) -> None:
    print("\n| SPARQL, ms |", " | ".join(systems), "|")
    table = []
    for title, query in queries.items():
        results = [ask(system.client, system.endpoint, query) for system in systems.values()]
        for name, (_, rows) in zip(systems, results, strict=True):
            if rows != results[0][1]:
                sys.exit(f"{name} and Pathloom differ on {title!r}: {rows[:3]} {results[0][1][:3]}")
        table.append([milliseconds for milliseconds, _ in results])
        print(f"| {title} |", *(f"{ms:.2f} |" for ms in table[-1]), flush=True)
    means = [statistics.geometric_mean(column) for column in zip(*table, strict=True)]
    print("| geometric mean |", *(f"{mean:.2f} ({mean / means[0]:.1f}x) |" for mean in means))


def time_lookups(pathloom: Client, virtuoso: Peer, mix: list[workload.Keywords]) -> list[float]:
    """Virtuoso's milliseconds for each query, after a round to warm up and to compare."""
    client, endpoint = virtuoso.client, virtuoso.endpoint
    for query in mix:
        client.select(endpoint, peers.name_lookup(query.text))
        if query.kind in WHOLE_NAMES:
            best = pathloom.get("/api/search", q=query.text)[1]["answers"][0]["entities"][0]
            if not client.select(endpoint, peers.name_lookup(query.text, best))[1]:
                sys.exit(f"Virtuoso does not find {best} by {query.text!r}")
    return [client.select(endpoint, peers.name_lookup(query.text))[0] for query in mix]


def compare_keywords(pathloom: Client, virtuoso: Peer) -> None:
    single, joined = workload.keyword_mixes(pathloom)
    times = time_lookups(pathloom, virtuoso, single)
    # Virtuoso is slow on a common word, so the ratios are to its lookups of whole names alone.
    names = [ms for ms, query in zip(times, single, strict=True) if query.kind in WHOLE_NAMES]
    their_median, their_tail = quantiles(names)
    print("\n| Keywords, ms | median | 95th percentile |")
    print(f"| Virtuoso, a whole name | {their_median:.2f} | {their_tail:.2f} |")
    print("| Virtuoso, one name |", *(f"{ms:.2f} |" for ms in quantiles(times)))
    for title, mix in (("one name", single), ("names joined", joined)):
        times = workload.time_searches(pathloom, mix)
        median, tail = quantiles(times)
        print(
            f"| Pathloom, {title} | {median:.2f} ({median / their_median:.2f} of Virtuoso's)"
            f" | {tail:.2f} ({tail / their_tail:.2f}) |"
        )
        for kind in dict.fromkeys(query.kind for query in mix):
            own = [ms for ms, query in zip(times, mix, strict=True) if query.kind == kind]
            print(f"| - {kind} |", *(f"{ms:.2f} |" for ms in quantiles(own)))


def compare_paths(pathloom: Client, oxigraph: Peer) -> None:
    """The first page and the total of a node's paths. No path here is longer than two edges."""
    busiest, film = f"<{SCHEMA}Person>", f"<{HOME}film/777>"
    patterns = {
        busiest: f"{{ ?b ?q {busiest} . ?a ?p ?b }}"
        f" UNION {{ ?b ?q {busiest} FILTER NOT EXISTS {{ ?a ?p ?b }} }}",
        film: f"{{ {film} ?p ?b . ?b ?q ?c }}"
        f" UNION {{ {film} ?p ?b FILTER NOT EXISTS {{ ?b ?q ?c }} }}",
    }
    print("\n| Paths through a node, ms | paths | Pathloom | Oxigraph, page | Oxigraph, total |")
    for node, pattern in patterns.items():
        replies = [pathloom.get("/api/paths/node", node=node) for _ in range(101)]
        own, total = statistics.median(ms for ms, _ in replies), replies[0][1]["total"]
        page, _ = ask(oxigraph.client, oxigraph.endpoint, f"SELECT * {{ {pattern} }} LIMIT 20")
        counting = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        count, rows = ask(oxigraph.client, oxigraph.endpoint, counting)
        if rows != [[("n", str(total))]]:
            sys.exit(f"Oxigraph finds {rows} paths through {node}, and Pathloom {total}")
        ratio = (page + count) / own
        print(f"| {node} | {total} | {own:.2f} | {page:.2f} | {count:.2f} (both {ratio:.1f}x) |")


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--triples", type=float, default=1e7)
    parser.add_argument("--data", type=Path, help="another graph with the same vocabulary")
    parser.add_argument("--queries", type=Path, help='JSON: {"prefixes", "queries": {name: text}}')
    arguments = parser.parse_args()
    work, triples = work_folder(arguments), int(arguments.triples)
    data = arguments.data or generate(work / f"films-{triples}.nt", triples)
    chosen = {"prefixes": workload.PREFIXES, "queries": workload.SPARQL}
    given = json.loads(arguments.queries.read_text() if arguments.queries else json.dumps(chosen))
    run(["wc", "-l", data])  # Every system finds the file in the page cache.
    print(machine())
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        store = Path(scratch, "pathloom")
        load = run([arguments.pathloom, "--store", store, "load", data])
        print(f"Pathloom has loaded, in {load.seconds:.1f} s", file=sys.stderr)
        with (
            peers.oxigraph(data, Path(scratch, "oxigraph")) as oxigraph,
            peers.virtuoso(data, Path(scratch, "virtuoso")) as virtuoso,
            serve_pathloom(arguments.pathloom, store) as client,
        ):
            pathloom = Peer(client, "/sparql", load.seconds, size(store))
            systems = {"Pathloom": pathloom, "Oxigraph": oxigraph, "Virtuoso": virtuoso}
            triples = client.get("/api/stats")[1]["triples"]
            print(f"\n| Load of {triples} triples | seconds | bytes a triple |")
            for name, system in systems.items():
                seconds, ratio = system.load_seconds, system.load_seconds / load.seconds
                print(f"| {name} | {seconds:.1f} ({ratio:.1f}x) | {system.bytes / triples:.0f} |")
            compare_keywords(client, virtuoso)
            compare_paths(client, oxigraph)
            queries = {title: given["prefixes"] + text for title, text in given["queries"].items()}
            compare_sparql(systems, queries)


if __name__ == "__main__":
    main()
