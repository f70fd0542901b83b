"""Small parallel texts, and plain ways to judge the trees that come of them."""

import codecs
import random
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import conllu

from benchmarks.parallel import Corpus, head_final
from tests.support.trees import ROOT, TREEBANK, rows
from treeproof.formats.conll.reader import Upload
from treeproof.projection.pairs import Parse, Words
from treeproof.projection.pipeline import Projection
from treeproof.projection.settings import ProjectionSettings
from treeproof.projection.workspace import Folder

EXAMPLE = {
    field: (ROOT / "examples/parallel" / name).read_text(encoding="utf-8")
    for field, name in (
        ("source", "en.conllu"),
        ("target", "pl.conllu"),
        ("forward", "forward.align"),
        ("reverse", "reverse.align"),
    )
}


@cache
def invented():
    """The example treebank, and a head-final cipher of it. A third of the links are astray."""
    chance, pairs = random.Random(0), []
    for words in rows(TREEBANK.read_text()):
        cipher = [[row[0], codecs.encode(row[1], "rot13"), "_", *row[3:]] for row in words]
        source, gold = ("".join("\t".join(r) + "\n" for r in s) + "\n" for s in (words, cipher))
        places = range(len(words))
        line = " ".join(f"{n}-{chance.choice([n, n, chance.choice(places)])}" for n in places)
        pairs.append((source, "", line, line, gold))
    corpus = head_final(Corpus(*zip(*pairs, strict=True)))
    return {field: "".join(texts) for field, texts in corpus._asdict().items()}


def without(files, *fields):
    return {field: content for field, content in files.items() if field not in fields}


def above(heads, word):
    while word:
        yield (word := heads[word - 1])


def crosses(heads):
    return sum(
        any(head not in above(heads, n) for n in range(min(head, word) + 1, max(head, word)))
        for word, head in enumerate(heads, 1)
    )


def words_of(text):
    """From `form/UPOS` or `form/UPOS/FEATS` for each word."""
    cells = [[*word.split("/"), "_"] for word in text.split()]
    forms, upos, feats = ([row[n] for row in cells] for n in range(3))
    return Words(forms, ["_"] * len(cells), upos, ["_"] * len(cells), feats)


def parse_of(text):
    """From `head:label` for each word."""
    arcs = [arc.split(":", 1) for arc in text.split()]
    return Parse([int(head) for head, _ in arcs], [label for _, label in arcs])


def upload(content, name):
    return Upload([content.encode() if isinstance(content, str) else content], name)


class Projected(NamedTuple):
    summary: dict
    text: str

    @property
    def parses(self):
        sentences = (each.filter(id=lambda n: type(n) is int) for each in conllu.parse(self.text))
        return [Parse([w["head"] for w in s], [w["deprel"] for w in s]) for s in sentences]

    @property
    def confidences(self):
        return [float(each.metadata["treeproof_confidence"]) for each in conllu.parse(self.text)]

    @property
    def stages(self):
        return {each["stage"]: each for each in self.summary["stages"]}


def projected(files, jobs=1, **settings):
    uploads = {field: upload(content, field) for field, content in files.items()}
    with TemporaryDirectory() as folder:
        projection = Projection(uploads, ProjectionSettings(**settings), Folder(Path(folder), jobs))
        return Projected(projection.run(), b"".join(projection.output()).decode())
