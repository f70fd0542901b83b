"""The parallel text of the projection benchmark, and harder or larger texts made from it."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import data

# UD fixes the direction of these labels in every language.
_HEAD_FIRST = {"conj", "flat", "fixed", "appos"}
# A head-final language puts these labels after the head, in this order.
_SUFFIXED = ("case", "cop", "aux", "mark")
_OPEN_CLASSES = {"NOUN", "PROPN", "VERB", "ADJ"}

Rows = list[list[str]]


class Corpus(NamedTuple):
    """A field for each of the files that `project` takes, with the text of every sentence."""

    source: list[str]
    target: list[str]
    forward: list[str]
    reverse: list[str]
    gold: list[str]

    def part(self, sentences: slice) -> "Corpus":
        return Corpus(*(each[sentences] for each in self))


def pud(language: str) -> Corpus:
    def cut(name: str, end: str) -> list[str]:
        text = (data() / "parallel" / name).read_text(encoding="utf-8")
        return [piece + end for piece in text.removesuffix(end).split(end)]

    source, target, gold = (
        cut(f"{name}.conllu", "\n\n") for name in ("en", f"{language}.tagged", f"{language}.gold")
    )
    links = (cut(f"en-{language}.{role}.align", "\n") for role in ("forward", "reverse"))
    return Corpus(source, target, *links, gold)


def without_morphology(corpus: Corpus) -> Corpus:
    """Empty the target's LEMMA, XPOS and FEATS."""
    bare = [
        _text([[*row[:2], "_", row[3], "_", "_", *row[6:]] for row in words_in(sentence)])
        for sentence in corpus.target
    ]
    return corpus._replace(target=bare)


def head_final(corpus: Corpus) -> Corpus:
    """Put the target's words in the order of a language like Japanese, and move their links too."""
    sentences = []
    for source, _, forward, reverse, gold in zip(*corpus, strict=True):
        words = words_in(gold)
        order = [*_head_last(words, "0")]
        place = {"0": 0} | {row[0]: number for number, row in enumerate(order, 1)}
        trees = [[str(place[r[0]]), *r[1:6], str(place[r[6]]), r[7], "_", "_"] for r in order]
        tagged = [[*row[:6], "_", "_", "_", "_"] for row in trees]
        links = (_moved(line, [place[row[0]] - 1 for row in words]) for line in (forward, reverse))
        sentences.append((source, _text(tagged), *links, _text(trees)))
    return Corpus(*map(list, zip(*sentences, strict=True)))


def write_copies(corpus: Corpus, copies: int, folder: Path) -> list[str]:
    """Write copies of the corpus, and return the options that name the files.

    Each copy has its own words, as new text would.
    """
    options = []
    for role in ("source", "target", "forward", "reverse"):
        with (folder / role).open("w", encoding="utf-8") as stream:
            for copy in range(copies):
                texts = getattr(corpus, role)
                is_new = copy and role in ("source", "target")
                stream.writelines(_respelled(text, copy) if is_new else text for text in texts)
        options.append(f"--{role}={folder / role}")
    return options


def _respelled(sentence: str, copy: int) -> str:
    words = words_in(sentence)
    for row in words:
        if row[3] in _OPEN_CLASSES:
            row[1:3] = f"{row[1]}{copy}", f"{row[2]}{copy}"
    return _text(words)


def _head_last(words: Rows, head: str) -> Iterator[list[str]]:
    def rank(row: list[str]) -> int:
        label = row[7].partition(":")[0]
        if row[0] == head:
            return 0
        if label in _SUFFIXED:
            return 2 + _SUFFIXED.index(label)
        if label == "punct" and int(row[0]) > int(head):
            return 2 + len(_SUFFIXED)
        return 1 if label in _HEAD_FIRST else -1

    for row in sorted((row for row in words if head in (row[0], row[6])), key=rank):
        yield from [row] if row[0] == head else _head_last(words, row[0])


def _moved(line: str, places: list[int]) -> str:
    links = (link.split("-") for link in line.split())
    return " ".join(f"{source}-{places[int(target)]}" for source, target in links) + "\n"


def words_in(sentence: str) -> Rows:
    rows = (line.split("\t") for line in sentence.split("\n"))
    return [row for row in rows if row[0].isdigit()]


def _text(words: Rows) -> str:
    return "".join("\t".join(row) + "\n" for row in words) + "\n"
