"""The queries that the benchmarks ask of a film-shaped graph."""

import random
from collections import Counter
from dataclasses import dataclass

from films import HOME, SCHEMA
from measure import Client

PREFIXES = f"PREFIX s: <{SCHEMA}> " + "".join(
    f"PREFIX {kind}: <{HOME}{kind}/> " for kind in ("person", "film", "genre", "country")
)

SPARQL = {
    "facts of a film": "SELECT ?key ?value { film:777 ?key ?value }",
    "names of a cast": "SELECT ?name { ?who s:name ?name . film:777 s:actor ?who }",
    "languages of a director": "SELECT DISTINCT ?name { ?film a s:Movie ; s:inLanguage ?tongue ;"
    " s:director person:4 . ?tongue s:name ?name }",
    "two jobs on one film": "SELECT ?name { ?film s:name ?name ; s:producer person:0 ;"
    " s:actor person:0 }",
    "colleagues": "SELECT (COUNT(DISTINCT ?who) AS ?n) { ?film s:actor ?who, person:1 }",
    "colleagues of colleagues": "SELECT (COUNT(DISTINCT ?who) AS ?n)"
    " { person:800 ^s:actor/s:actor/^s:actor/s:actor ?who }",
    "size of each genre": "SELECT ?genre (COUNT(*) AS ?n) { ?film s:genre ?genre } GROUP BY ?genre",
    "most credits": "SELECT ?who (COUNT(*) AS ?n) { ?film s:actor ?who } GROUP BY ?who"
    " ORDER BY DESC(?n) ?who LIMIT 5",
    "actor-directors": "SELECT (COUNT(*) AS ?n) { ?film s:actor ?who ; s:director ?who }",
    "star with an optional": "SELECT ?name ?year { ?film s:countryOfOrigin country:8 ;"
    " s:genre genre:6 ; s:name ?name OPTIONAL { ?film s:datePublished ?year } }",
    "names by prefix": "SELECT (COUNT(*) AS ?n) { ?who a s:Person ; s:name ?name"
    ' FILTER(STRSTARTS(?name, "Mo")) }',
    "use of each predicate": "SELECT ?key (COUNT(*) AS ?n) { [] ?key [] } GROUP BY ?key",
}


@dataclass
class Keywords:
    kind: str
    text: str
    has_whole_answer: bool


def keyword_mixes(client: Client, rounds: int = 40) -> tuple[list[Keywords], list[Keywords]]:
    """Queries of one name, and of two or three, made from the graph's own names."""
    rng = random.Random(3)

    def names(pattern: str) -> list[str]:
        rows = client.select("/sparql", f"{PREFIXES} SELECT ?name {{ {pattern} ?name }}")[1]
        return sorted(row["name"].lower() for row in rows)

    def slip(name: str) -> str:
        at = rng.choice([at for at in range(1, len(name)) if name[at] != " "])
        return name[:at] + rng.choice("qxy") + name[at + 1 :]

    counted = client.select("/sparql", PREFIXES + "SELECT (COUNT(*) AS ?n) { ?f a s:Movie }")
    films = int(counted[1][0]["n"])
    words = Counter(word for n in range(500) for word in names(f"person:{n} s:name")[0].split())
    single, joined = [], []
    for round_number, (common, _) in enumerate(words.most_common(rounds)):
        film = f"film:{rng.randrange(films)}"
        title, director = names(f"{film} s:name")[0], names(f"{film} s:director/s:name")[0]
        actor, other = rng.choices(names(f"{film} s:actor/s:name"), k=2)
        busy = names(f"person:{round_number} s:name")[0]
        cast = names(f"person:{round_number} ^s:director/s:actor/s:name")
        colleague = rng.choice(cast or names(f"person:{round_number} ^s:actor/s:actor/s:name"))
        stranger = names(f"person:{rng.randrange(2 * films)} s:name")[0]
        single += [
            Keywords("person", actor, True),
            Keywords("busy person", busy, True),
            Keywords("title", title, True),
            Keywords("common word", common, True),
            Keywords("slip", slip(director), False),
        ]
        joined += [
            Keywords("two people", f"{director} {actor}", True),
            Keywords("title and person", f"{title} {other}", True),
            Keywords("three people", f"{director} {actor} {other}", True),
            Keywords("busy person", f"{busy} {colleague}", True),
            Keywords("slip", f"{slip(director)} {other}", False),
            Keywords("no connection", f"{actor} {stranger}", False),
        ]
    return single, joined


def time_searches(client: Client, mix: list[Keywords]) -> list[float]:
    """The milliseconds of each query, after one round to warm up. Nothing caches results."""
    for query in mix:
        answers = client.get("/api/search", q=query.text)[1]["answers"]
        if query.has_whole_answer and (not answers or answers[0]["unmatched"]):
            raise RuntimeError(f"{query.text!r} was not answered in full")
    return [client.get("/api/search", q=query.text)[0] for query in mix]
