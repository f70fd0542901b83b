"""Parses for the tests of diagrams: right ones, and the worst that a parser could give."""

import random
from pathlib import Path
from xml.etree import ElementTree

import treeproof
from benchmarks.school.notation import read
from tests.support.trees import conllu
from treeproof.diagrams.reading.tables import SPACY, STANFORD, UD

SVG = "{http://www.w3.org/2000/svg}"
HARDER = list(read(Path(__file__).with_name("sentences.txt").read_text(encoding="utf-8")))
LABELS = {
    "ud": [*UD, "nsubj:outer", "cc:preconj", "aux:pass"],
    "stanford": [*STANFORD, "prep_in", "prepc_as", "prep_because_of", "conj_and", "erased"],
    "spacy": [*SPACY],
}
# Runs of words that some rule looks for.
_PHRASES = (
    "it|there|that|what|which|who|when|to|as|for|is|was|'s|and|so|, so|;|-|well - known|by|in|"
    "in order|because of|not only|but|neither|nor|more than|seems|easy|elected|made|ca|n't|"
    "swimming|herself|dog|Mary|extraordinarily|71"
).split("|")
_TAGS = "VB VBZ VBD VBG VBN NN NN NNP PRP JJ RB IN IN DT CD CC UH _".split()
_MARKS = {",": ",", ";": ":", "-": "HYPH"}


def drawn(sentence, **options):
    """Of a sentence in the notation of `conllu`."""
    [diagram] = treeproof.diagram(conllu(sentence), **options)
    return diagram


def placed(diagram):
    return [(each.id, each.role, each.parent, each.orientation) for each in diagram.placements]


def texts(svg):
    return list(ElementTree.fromstring(svg).iter(f"{SVG}text"))


def drawn_words(svg):
    return sorted((int(t.get("data-id")), t.text) for t in texts(svg) if t.get("data-id"))


def nonsense(seed, scheme, longest=12):
    """A tree with tags and labels at random, and the id and form of each word in it."""
    chance = random.Random(seed)
    forms = " ".join(chance.choices(_PHRASES, k=chance.randint(1, longest))).split()
    order = chance.sample(range(1, len(forms) + 1), len(forms))
    heads = {id_: chance.choice(order[max(0, n - 4) : n] or [0]) for n, id_ in enumerate(order)}
    # Few labels, so that they meet.
    labels = chance.sample(LABELS[scheme], chance.randint(2, 8))
    lines = [
        f"{id_}\t{form}\t_\t_\t{_MARKS.get(form) or chance.choice(_TAGS)}\t_\t{heads[id_]}\t"
        f"{chance.choice(labels)}\t_\t_\n"
        for id_, form in enumerate(forms, 1)
    ]
    return "".join([*lines, "\n"]), [pair for pair in enumerate(forms, 1) if pair[1] not in _MARKS]
