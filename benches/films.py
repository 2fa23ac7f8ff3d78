#!/usr/bin/env python3
"""Write a seeded, film-shaped graph as N-Triples.

A few people have most of the credits and a few words make most of the names, as in real
catalogues. With cycles, people also know each other and films cite each other.
"""

import argparse
import random
from collections.abc import Iterator
from pathlib import Path

SCHEMA = "http://schema.org/"
HOME = "http://films.example/"
A = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
G_YEAR = "<http://www.w3.org/2001/XMLSchema#gYear>"
TRIPLES_PER_FILM = 25
CATEGORIES = {
    "genre": ("genre", 25),
    "country": ("countryOfOrigin", 180),
    "language": ("inLanguage", 250),
}


class Films:
    """The graph with about `triples` triples."""

    def __init__(self, triples: int, cycles: bool) -> None:
        self.random = random.Random(7)
        self.cycles = cycles
        self.films = triples // (TRIPLES_PER_FILM + 5 * cycles)
        self.people = 2 * self.films
        self.words = sorted({self.invent() for _ in range(150_000)})
        self.random.shuffle(self.words)

    def invent(self) -> str:
        pick = self.random.choice
        syllables = pick((2, 2, 3))
        return "".join(
            pick("bdfghklmnprstvwz") + pick("aeiou") + pick(("", "", "l", "m", "n", "t"))
            for _ in range(syllables)
        )

    def phrase(self, length: int) -> str:
        """Words drawn so that the one of rank r comes in proportion to 1 / (r + 10)."""
        span, draw = len(self.words) / 10 + 1, self.random.random
        return " ".join([self.words[int(10 * span ** draw()) - 10] for _ in range(length)])

    def favourite(self, kind: str, among: int) -> str:
        return f"<{HOME}{kind}/{int(among * self.random.random() ** 2.5)}>"

    def person(self) -> list[str]:
        facts = [f'<{SCHEMA}birthDate> "{self.random.randrange(1900, 2010)}"^^{G_YEAR}']
        if self.cycles:
            facts += [f"<{SCHEMA}knows> {self.favourite('person', self.people)}" for _ in range(2)]
        return facts

    def film(self) -> list[str]:
        facts = [
            f'<{SCHEMA}datePublished> "{self.random.randrange(1915, 2026)}"^^{G_YEAR}',
            f'<{SCHEMA}abstract> "{self.phrase(self.random.randrange(5, 20))}"@en',
        ]
        for kind in ("genre", "genre", "country", "language"):
            predicate, count = CATEGORIES[kind]
            facts.append(f"<{SCHEMA}{predicate}> {self.favourite(kind, count)}")
        credits = ["director", "producer", "producer"] + ["actor"] * self.random.randrange(3, 14)
        facts += [f"<{SCHEMA}{job}> {self.favourite('person', self.people)}" for job in credits]
        if self.cycles:
            facts.append(f"<{SCHEMA}citation> {self.favourite('film', self.films)}")
        return facts

    def entities(self) -> Iterator[tuple[str, str, str, list[str]]]:
        """Each entity's path, class, name and other facts."""
        for kind, (_, count) in CATEGORIES.items():
            for number in range(count):
                yield f"{kind}/{number}", kind.title(), self.invent() + "ia", []
        for number in range(self.people):
            yield f"person/{number}", "Person", self.phrase(2), self.person()
        for number in range(self.films):
            yield f"film/{number}", "Movie", self.phrase(self.random.randrange(1, 5)), self.film()


def generate(file: Path, triples: int, cycles: bool = False) -> Path:
    """Write the graph to `file`, unless an earlier run has."""
    if not file.exists():
        unfinished = file.with_suffix(".part")
        with unfinished.open("w", encoding="ascii") as out:
            for path, kind, name, facts in Films(triples, cycles).entities():
                subject = f"<{HOME}{path}> "
                lines = [f"{A} <{SCHEMA}{kind}>", f'<{SCHEMA}name> "{name.title()}"', *facts]
                out.write(subject + f" .\n{subject}".join(dict.fromkeys(lines)) + " .\n")
        unfinished.rename(file)
    return file


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("triples", type=float)
    parser.add_argument("file", type=Path)
    parser.add_argument("--cycles", action="store_true")
    arguments = parser.parse_args()
    generate(arguments.file, int(arguments.triples), arguments.cycles)
