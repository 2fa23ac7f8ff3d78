"""Make the table of English words that search embeds: word_table.py WORDNET ISO_CODES FOLDER

WORDNET holds WordNet 3.0's database files (Debian: wordnet-base, in /usr/share/wordnet), and
ISO_CODES the JSON of the iso-codes project (Debian: iso-codes, in /usr/share/iso-codes/json).
It needs the packages of requirements.txt beside it, and downloads the two MODELS.

FOLDER/words.bin is little-endian:

    u32 words, u32 links
    u32 [words + 1]   where each word's letters begin
    u32 [words + 1]   where each word's links begin
    u8  [words]       flags, as in FLAGS
    i8  [words][128]  unit vectors, times 255
    (u16 word, u8 relation) [links]   relations as in Relation
    the words' letters, in byte order

FOLDER/paraphrases.tsv is sorted. A line has a noun or a phrase, its synonyms and its broader terms.
It lists only what words.bin cannot: rarer nouns, and phrases on either side.

FOLDER/codes.tsv has a line for each language, country and state: its sort, names and codes.
"""

import collections
import enum
import json
import re
import struct
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sentence_transformers import SentenceTransformer

MODELS = ("all-MiniLM-L6-v2", "paraphrase-multilingual-MiniLM-L12-v2")
# Alone, "course" is read as in "of course". After an article it is the noun that a schema means.
FRAMES = ("{}", "the {}", "list each {}")
WORDS = 29_000
DIMENSIONS = 128
# Only a word's commonest senses are linked, since rare ones relate everything to everything.
SENSES = 3
LINKS_OF_A_RELATION = 10
PARTS = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
FLAGS = {"n": 1, "v": 2, "a": 4, "r": 4, "agent": 8, "place": 16, "time": 32, "common": 64}
# WordNet's lexicographer files: noun.person, noun.location and noun.time.
TOPICS = {18: "agent", 15: "place", 28: "time"}
# Those of animals, the body, food, plants and substances, whose rarer nouns are seldom a schema's.
NATURE = frozenset({5, 8, 13, 20, 27})
# The countries whose states are commonly written as codes.
POSTAL = frozenset({"AU", "CA", "US"})
# Words of computing that schemas use, and that WordNet 3.0 is too old for.
RECENT = frozenset(
    {
        "app", "audiobook", "blog", "checksum", "dataset", "download", "ebook", "email",
        "filename", "homepage", "hostname", "id", "isbn", "issn", "login", "metadata",
        "namespace", "online", "podcast", "postcode", "timestamp", "uri", "url", "username",
        "webpage", "website", "wifi",
    }
)

# Plurals that mean something else than their singulars, and so need vectors of their own.
PLURALS = frozenset(
    {
        "accounts", "arts", "contents", "damages", "forces", "goods", "grounds", "holdings",
        "interests", "letters", "papers", "returns", "sales", "securities", "shares", "supplies",
        "terms", "utilities",
    }
)


class Relation(enum.IntEnum):
    BASE = 0  # wrote: write
    SYNONYM = 1  # film: movie
    DERIVED = 2  # die: death; tall: height; french: france
    AKIN = 3  # write: author, a synonym of a derived word
    BROADER = 4  # actor: performer
    OPPOSITE = 5  # import: export


class Pointer(NamedTuple):
    symbol: str
    target: tuple[str, int]
    source_word: int
    target_word: int


class Synset(NamedTuple):
    topic: int
    words: list[str]
    pointers: list[Pointer]


class WordNet:
    def __init__(self, folder: Path) -> None:
        self.synsets: dict[tuple[str, int], Synset] = {}
        self.senses: dict[str, dict[str, list[int]]] = collections.defaultdict(dict)
        self.bases: dict[str, list[str]] = collections.defaultdict(list)
        self.uses: collections.Counter[str] = collections.Counter()
        for part, name in PARTS.items():
            for fields in rows(folder / f"data.{name}"):
                self.synsets[part, int(fields[0])] = parse_synset(fields)
            for fields in rows(folder / f"index.{name}"):
                self.senses[fields[0]][part] = list(map(int, fields[-int(fields[2]) :]))
            for form, *bases in rows(folder / f"{name}.exc"):
                self.bases[form] += bases
        for key, _, count in rows(folder / "cntlist.rev"):
            self.uses[key.split("%")[0]] += int(count)

    def synsets_of(self, word: str, most: int = SENSES) -> list[Synset]:
        parts = self.senses.get(word, {}).items()
        return [self.synsets[part, at] for part, offsets in parts for at in offsets[:most]]

    def synonyms(self, word: str, most: int = SENSES) -> list[str]:
        return [other.lower() for synset in self.synsets_of(word, most) for other in synset.words]

    def follow(self, word: str, symbols: str, most: int = SENSES) -> list[str]:
        found = []
        for synset in self.synsets_of(word, most):
            place = [other.lower() for other in synset.words].index(word) + 1
            for pointer in synset.pointers:
                if pointer.symbol in symbols.split() and pointer.source_word in (0, place):
                    words = self.synsets[pointer.target].words
                    found += [words[pointer.target_word - 1]] if pointer.target_word else words
        return [other.lower() for other in found]

    def links(self, word: str) -> dict[Relation, list[str]]:
        derived = self.follow(word, "+ = \\")
        return {
            Relation.BASE: self.bases.get(word, []),
            Relation.OPPOSITE: self.follow(word, "!"),
            Relation.DERIVED: derived,
            Relation.SYNONYM: self.synonyms(word),
            Relation.AKIN: [kin for other in derived for kin in self.synonyms(other, 1)],
            Relation.BROADER: self.follow(word, "@", 2),
        }

    def flags(self, word: str) -> int:
        names = set(self.senses.get(word, {}))
        for at in self.senses.get(word, {}).get("n", [])[:1]:
            synset = self.synsets["n", at]
            names |= {TOPICS[synset.topic]} if synset.topic in TOPICS else set()
            names |= {"agent"} if self.is_a(synset, {"organization", "person"}) else set()
        if any(word in synset.words for synset in self.synsets_of(word, 1)) or word in RECENT:
            names.add("common")
        return sum({FLAGS[name] for name in names | ({"n"} if word in RECENT else set())})

    def is_a(self, synset: Synset, heads: set[str]) -> bool:
        above = (self.synsets[link.target] for link in synset.pointers if link.symbol == "@")
        return synset.words[0] in heads or any(self.is_a(other, heads) for other in above)


def rows(path: Path) -> list[list[str]]:
    lines = path.read_text(encoding="latin-1").splitlines()
    return [line.split(" | ")[0].split() for line in lines if not line.startswith(" ")]


def parse_synset(fields: list[str]) -> Synset:
    end = 4 + 2 * int(fields[3], 16)
    words = [word.split("(")[0] for word in fields[4:end:2]]
    pointers = []
    for at in range(end + 1, end + 1 + 4 * int(fields[end]), 4):
        symbol, offset, part, places = fields[at : at + 4]
        target = (part.replace("s", "a"), int(offset))
        pointers.append(Pointer(symbol, target, *bytes.fromhex(places)))
    return Synset(int(fields[1]), words, pointers)


def choose_words(wordnet: WordNet, model: SentenceTransformer) -> list[str]:
    """Base forms, and irregular ones: those that the model knows whole first, then by their use."""

    def rarity(word: str) -> tuple[bool, bool, int, str]:
        pieces = min(len(model.tokenizer.tokenize(word + end)) for end in ("", "s"))
        senses = sum(map(len, wordnet.senses.get(word, {}).values()))
        uses = wordnet.uses[word] + sum(wordnet.uses[base] for base in wordnet.bases.get(word, []))
        return word not in RECENT, pieces > 1, 2 * pieces - senses - 2 * min(uses, 2), word

    known = {*wordnet.senses, *wordnet.bases, *RECENT}
    chosen = sorted((word for word in known if re.fullmatch("[a-z]{2,20}", word)), key=rarity)
    return sorted({*chosen[:WORDS], *PLURALS})


def unit(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def embed(words: list[str], models: list[SentenceTransformer]) -> NDArray[np.int8]:
    """Each model's mean over the frames, side by side, cut down to the principal components."""

    def framed(model: SentenceTransformer, frame: str) -> NDArray[np.float64]:
        texts = [frame.format(word) for word in words]
        vectors = model.encode(texts, batch_size=256, normalize_embeddings=True)
        return unit(vectors - vectors.mean(0))

    means = [np.mean([framed(model, frame) for frame in FRAMES], axis=0) for model in models]
    vectors = np.hstack([unit(mean) for mean in means])
    left, spreads, _ = np.linalg.svd(vectors - vectors.mean(0), full_matrices=False)
    # The root keeps the first few components, which say least of meaning, from ruling the rest.
    vectors = unit(left[:, :DIMENSIONS] * np.sqrt(spreads[:DIMENSIONS]))
    return np.asarray(np.clip(np.rint(vectors * 255), -127, 127), dtype=np.int8)


def table(wordnet: WordNet, words: list[str], vectors: NDArray[np.int8]) -> bytes:
    number = {word: at for at, word in enumerate(words)}
    links, link_starts, letter_starts = bytearray(), [0], [0]
    for word in words:
        seen = {word}
        for relation, others in wordnet.links(word).items():
            fresh = [other for other in dict.fromkeys(others) if other in number]
            for other in [other for other in fresh if other not in seen][:LINKS_OF_A_RELATION]:
                seen.add(other)
                links += struct.pack("<HB", number[other], relation)
        link_starts.append(len(links) // 3)
        letter_starts.append(letter_starts[-1] + len(word))
    numbers = np.array([len(words), link_starts[-1], *letter_starts, *link_starts], dtype="<u4")
    flags = bytes(map(wordnet.flags, words))
    return numbers.tobytes() + flags + vectors.tobytes() + links + "".join(words).encode()


def paraphrases(wordnet: WordNet, words: set[str]) -> str:
    def is_plain(phrase: str) -> bool:
        return phrase.count("_") < 3 and words.issuperset(phrase.split("_"))

    lines = []
    for phrase, senses in wordnet.senses.items():
        synsets = [wordnet.synsets["n", at] for at in senses.get("n", [])[:2]]
        synsets = [own for own in synsets if own.topic not in NATURE and phrase in own.words]
        is_rare = phrase not in words and re.fullmatch("[a-z]{4,}", phrase)
        if not (is_rare or is_plain(phrase)):
            continue
        same = [other for own in synsets for other in own.words if other != phrase]
        same = [other for other in same if is_plain(other) and not {phrase, other} <= words]
        above = [link.target for own in synsets[:1] for link in own.pointers if link.symbol == "@"]
        broader = [wordnet.synsets[target].words[0] for target in above if is_rare]
        fields = [[phrase], list(dict.fromkeys(same))[:4], list(filter(words.__contains__, broader))]
        if fields[1] or fields[2]:
            lines.append("\t".join(map("|".join, fields)).replace("_", " ").rstrip() + "\n")
    return "".join(sorted(lines))


def codes(folder: Path) -> str:
    def entries(standard: str) -> Any:
        return json.loads((folder / f"iso_{standard}.json").read_text(encoding="utf-8"))[standard]

    lines = []
    for sort, standard in (("language", "639-2"), ("country", "3166-1")):
        for entry in (entry for entry in entries(standard) if "alpha_2" in entry):
            names = [*entry["name"].split("; "), entry.get("common_name", entry["name"])]
            short = dict.fromkeys(re.split("[,;]| \\(", name)[0] for name in names)
            keys = [key for key in ("alpha_2", "alpha_3", "bibliographic") if key in entry]
            lines.append(f"{sort}\t{'|'.join(short)}\t{' '.join(entry[key] for key in keys)}\n")
    for entry in entries("3166-2"):
        country, code = entry["code"].split("-")
        if country in POSTAL and entry["type"] in ("State", "Province"):
            lines.append(f"state\t{entry['name']}\t{code}\n")
    return "".join(lines)


def main() -> None:
    database, iso_codes, folder = map(Path, sys.argv[1:])
    models = [SentenceTransformer(f"sentence-transformers/{name}") for name in MODELS]
    wordnet = WordNet(database)
    words = choose_words(wordnet, models[0])
    (folder / "words.bin").write_bytes(table(wordnet, words, embed(words, models)))
    (folder / "paraphrases.tsv").write_text(paraphrases(wordnet, set(words)), encoding="utf-8")
    (folder / "codes.tsv").write_text(codes(iso_codes), encoding="utf-8")


if __name__ == "__main__":
    main()
