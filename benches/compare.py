#!/usr/bin/env python3
"""Run Pathloom beside Virtuoso, sparq and Oxigraph, check that they agree, and print ratios.

Without a dump, it generates a graph of films and asks its own queries.
"""

import argparse
import contextlib
import itertools
import json
import random
import re
import shutil
import statistics
import sys
from decimal import Decimal
from pathlib import Path

import peers
import workload
from films import HOME, SCHEMA, generate
from measure import Client, machine, options, quantiles, run, work_folder
from peers import Endpoint, Oxigraph, Pathloom, Remote, Sparq, System, Virtuoso
from rows import Row, rows_of

WHOLE_NAMES = ("person", "busy person", "title")
PEERS: dict[str, type[Virtuoso | Sparq | Oxigraph]] = {
    "Virtuoso": Virtuoso,
    "sparq": Sparq,
    "Oxigraph": Oxigraph,
}
QUICK = 2.0
"""Under so many milliseconds, a system in this process is charged an empty request as well."""


def ask(endpoint: Endpoint, query: str) -> tuple[float, list[Row]]:
    """The median time of up to five runs after one to warm up, and the sorted rows."""
    first, results = endpoint.ask(query)
    times = [endpoint.ask(query)[0] for _ in range(5 if first < 1000 else first < 20_000)]
    return statistics.median(times or [first]), rows_of(results)


def compare_sparql(endpoints: dict[str, Endpoint], queries: dict[str, str]) -> bool:
    """A peer whose rows differ is marked, and is no rival. Returns whether some peer always agrees."""
    empty = statistics.median(endpoints["Pathloom"].ask("ASK {}")[0] for _ in range(101))
    print(f"\nAn empty request takes {empty:.2f} ms.")
    print("\n| SPARQL, ms | rows |", " | ".join(endpoints), "| times the best peer's |")
    table, agree = [], True
    for title, query in queries.items():
        results = [ask(endpoint, query) for endpoint in endpoints.values()]
        (_, ours), times = results[0], []
        for (name, endpoint), (ms, rows) in zip(endpoints.items(), results, strict=True):
            times.append(ms + empty * (isinstance(endpoint, Sparq) and ms < QUICK))
            if rows != ours:
                odd = next(
                    (pair for pair in zip(rows, ours, strict=False) if pair[0] != pair[1]), None
                )
                print(f"{name} differs on {title!r}, with {len(rows)} rows: {odd}", file=sys.stderr)
        table.append(times)
        same = [rows == ours for _, rows in results]
        best = min((ms for ms, own in zip(times[1:], same[1:], strict=True) if own), default=0.0)
        agree &= any(same[1:])
        cells = (
            f"{ms:.2f}{'' if own else ', other rows'} |"
            for ms, own in zip(times, same, strict=True)
        )
        print(f"| {title} | {len(ours)} |", *cells, f"{best and times[0] / best:.2f} |", flush=True)
    means = [statistics.geometric_mean(column) for column in zip(*table, strict=True)]
    print("| geometric mean | |", *(f"{mean:.2f} ({mean / means[0]:.1f}x) |" for mean in means))
    return agree


def two_word_names(pathloom: Client, predicate: str) -> dict[str, list[str]]:
    """Of the names that `predicate` gives, a hundred at random and those most referred to."""
    query = (
        f"SELECT ?name {{ ?s <{predicate}> ?name . [] ?p ?s }} GROUP BY ?name"
        " ORDER BY DESC(COUNT(*)) ?name"
    )
    rows = pathloom.select("/sparql", query)[1]
    pairs = (re.fullmatch(r"([A-Za-z]{3,}),? ([A-Za-z]{3,})", row["name"]) for row in rows)
    names = [f"{pair[1]} {pair[2]}".lower() for pair in pairs if pair]
    return {
        "any name": random.Random(1).sample(names, min(100, len(names))),
        "a known name": names[:100],
    }


def compare_searches(
    pathloom: Client, virtuoso: Remote, predicate: str, searches: list[str]
) -> None:
    """Times names and `searches`, against Virtuoso's lookups of the names."""
    names = two_word_names(pathloom, predicate)
    mixes = names | ({"the searches": searches} if searches else {})
    for name in itertools.chain(*names.values()):
        if not rows_of(virtuoso.ask(peers.name_lookup(name))[1]):
            sys.exit(f"Virtuoso does not find {name!r}")
    for words in itertools.chain(*mixes.values()):
        if not pathloom.get("/api/search", q=words)[1]["result"]:
            sys.exit(f"Pathloom has no result for {words!r}")
    theirs: dict[str, list[float]] = {title: [] for title in names}
    ours: dict[str, list[float]] = {title: [] for title in mixes}
    # The rounds alternate, so that a change in the machine's speed falls on both.
    for _, (title, mix) in itertools.product(range(5), mixes.items()):
        ours[title] += [pathloom.get("/api/search", q=words)[0] for words in mix]
        if title in theirs:
            theirs[title] += [virtuoso.ask(peers.name_lookup(name))[0] for name in mix]
    pairs = [{"from": a, "to": b} for a, b in itertools.pairwise(names["a known name"])]
    routes = [pathloom.get("/api/paths/between", **pair)[0] for pair in 2 * pairs]
    ours["routes between two known names"] = routes[len(pairs) :]
    print("\n| Keywords, ms | median | 95th percentile |")
    for system, times in (("Virtuoso", theirs), ("Pathloom", ours)):
        for title, some in times.items():
            print(f"| {system}, {title} |", *(f"{ms:.2f} |" for ms in quantiles(some)))


def time_lookups(pathloom: Client, virtuoso: Remote, mix: list[workload.Keywords]) -> list[float]:
    """Virtuoso's milliseconds for each query, after a round to warm up and to compare."""
    client, endpoint = virtuoso.client, virtuoso.path
    for query in mix:
        client.select(endpoint, peers.name_lookup(query.text))
        if query.kind in WHOLE_NAMES:
            best = pathloom.get("/api/search", q=query.text)[1]["answers"][0]["entities"][0]
            if not client.select(endpoint, peers.name_lookup(query.text, best))[1]:
                sys.exit(f"Virtuoso does not find {best} by {query.text!r}")
    return [client.select(endpoint, peers.name_lookup(query.text))[0] for query in mix]


def compare_keywords(pathloom: Client, virtuoso: Remote) -> None:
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


def compare_paths(pathloom: Client, oxigraph: Remote) -> None:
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
        page, _ = ask(oxigraph, f"SELECT * {{ {pattern} }} LIMIT 20")
        counting = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        count, rows = ask(oxigraph, counting)
        if rows != [[("n", str(Decimal(total).normalize()))]]:
            sys.exit(f"Oxigraph finds {rows} paths through {node}, and Pathloom {total}")
        ratio = (page + count) / own
        print(f"| {node} | {total} | {own:.2f} | {page:.2f} | {count:.2f} (both {ratio:.1f}x) |")


def as_ntriples(binary: Path, dump: Path, work: Path) -> Path:
    """Every system reads the same N-Triples, which Pathloom writes from any dump."""
    triples, store = work / f"{dump.name.split('.')[0]}.nt", work / "converting"
    if not triples.exists():
        run([binary, "--store", store, "load", "--replace", dump])
        run([binary, "--store", store, "export", "--format", "nt", "-o", triples])
        shutil.rmtree(store)
    return triples


def time_loads(systems: dict[str, tuple[System, Path]], rounds: int) -> dict[str, list[float]]:
    """Each round loads each system once. With no rounds, only what is not on disk is loaded."""
    times: dict[str, list[float]] = {name: [] for name in systems}
    for _ in range(max(rounds, 1)):
        for name, (system, dump) in systems.items():
            if rounds or not system.folder.exists():
                shutil.rmtree(system.folder, ignore_errors=True)
                run(["wc", "-l", dump])  # It then finds the file in the page cache.
                times[name].append(system.load(dump))
                print(f"{name} has loaded, in {times[name][-1]:.1f} s", file=sys.stderr)
    return times


def print_loads(
    systems: dict[str, tuple[System, Path]], times: dict[str, list[float]], triples: int
) -> None:
    print(f"\n| Load of {triples} triples | seconds | times Pathloom's | bytes a triple |")
    for name, (system, _) in systems.items():
        ratios = [own / ours for own, ours in zip(times[name], times["Pathloom"], strict=False)]
        spans = (
            f"{min(some):.2f} to {max(some):.2f} |" if some else "|"
            for some in (times[name], ratios)
        )
        print(f"| {name} |", *spans, f"{system.bytes() / triples:.1f} |")


def arguments() -> argparse.Namespace:
    parser = options(__doc__)
    parser.add_argument("dump", type=Path, nargs="?", help="in any format that Pathloom loads")
    parser.add_argument("--queries", type=Path, help='JSON: {"prefixes", "queries": {name: text}}')
    parser.add_argument("--searches", type=Path, help='JSON lines: {"query": words}')
    parser.add_argument("--names", help="the IRI of a predicate whose values are looked up")
    parser.add_argument(
        "--turtle", type=Path, help="the same graph in Turtle, to time its load too"
    )
    parser.add_argument("--triples", type=float, default=1e7, help="of the generated graph")
    parser.add_argument("--loads", type=int, default=3, help="0 uses the stores of an earlier run")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    given = parser.parse_args()
    if given.dump and not given.queries or given.searches and not given.names:
        parser.error("a dump needs --queries, and --searches needs --names")
    return given


def main() -> None:
    given = arguments()
    work, binary, size = work_folder(given), given.pathloom, int(given.triples)
    dump = (
        as_ntriples(binary, given.dump, work)
        if given.dump
        else generate(work / f"films-{size}.nt", size)
    )
    own = {"prefixes": workload.PREFIXES, "queries": workload.SPARQL}
    asked = json.loads(given.queries.read_text() if given.queries else json.dumps(own))
    ours = Pathloom(dump.with_suffix(".pathloom"), binary)
    others = {name: PEERS[name](dump.with_suffix(f".{name.lower()}")) for name in given.peers}
    systems: dict[str, tuple[System, Path]] = {"Pathloom": (ours, dump)}
    if given.turtle:
        systems["Pathloom, from Turtle"] = (
            Pathloom(dump.with_suffix(".turtle"), binary),
            given.turtle,
        )
    systems |= {name: (system, dump) for name, system in others.items()}
    print(machine())
    times = time_loads(systems, given.loads)
    with contextlib.ExitStack() as servers:
        pathloom = servers.enter_context(ours.open())
        endpoints: dict[str, Endpoint] = {"Pathloom": pathloom}
        endpoints |= {name: servers.enter_context(system.open()) for name, system in others.items()}
        print_loads(systems, times, pathloom.client.get("/api/stats")[1]["triples"])
        virtuoso, oxigraph = endpoints.get("Virtuoso"), endpoints.get("Oxigraph")
        if given.names and isinstance(virtuoso, Remote):
            lines = given.searches.read_text().splitlines() if given.searches else []
            compare_searches(
                pathloom.client,
                virtuoso,
                given.names,
                [json.loads(line)["query"] for line in lines],
            )
        if not given.dump and isinstance(virtuoso, Remote):
            compare_keywords(pathloom.client, virtuoso)
        if not given.dump and isinstance(oxigraph, Remote):
            compare_paths(pathloom.client, oxigraph)
        queries = {title: asked["prefixes"] + text for title, text in asked["queries"].items()}
        if not compare_sparql(endpoints, queries):
            sys.exit("on some query, no peer gives Pathloom's rows")


if __name__ == "__main__":
    main()
