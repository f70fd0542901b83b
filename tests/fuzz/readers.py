"""Each reader as a function of bytes, with good files to start from.

A function goes on to use what it has read, since a bad value may only crash the next step.
"""

import io
import json
import struct
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import msgspec
import numpy as np

from tests.support.archives import tarred, zipped
from tests.support.trees import (
    FIELD,
    INPUTS,
    KETTLE,
    OTTERS,
    PARSE,
    ROOT,
    batches,
    conllu,
    sentences,
)
from treeproof.audit.baseline import Baseline
from treeproof.checking.check import Check
from treeproof.checking.outputs import as_conllu, as_json
from treeproof.consistency.penn.tables import Tables, english
from treeproof.consistency.reading import read_trees
from treeproof.consistency.report import find_groups
from treeproof.consistency.settings import ConsistencySettings
from treeproof.decisions.apply import DecisionApplier
from treeproof.decisions.records import read_decisions
from treeproof.decisions.selection import choose
from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.formats.alignments import AlignmentReader
from treeproof.formats.archives import uploads_in
from treeproof.formats.conll.reader import Upload, read, read_uploads
from treeproof.formats.decoding import Text, unpack
from treeproof.grammar.exports import Export
from treeproof.grammar.learning import learn
from treeproof.grammar.scorer import GrammarScorer
from treeproof.inception import messages, recommender
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.projection.rules import loading, self_test
from treeproof.projection.rules.files import pack_text, valency_in
from treeproof.trees.treebank import Treebank

LONGEST = 1000
PENN = b"""( (S (NP-SBJ-1 (DT the) (NML (NN city) (NN water)) (NN board))
     (VP (VBD met) (NP (-NONE- *-1))) (. .)) )
(ROOT (S (NP (DT the) (NN city) (NN water) (NN board)) (VP (VBD left) (-LRB- -LRB-))))
"""
_PARSE = b"# sent_id = s1\n" + conllu(KETTLE, OTTERS).encode()
_OF_PARSERS = (
    *("conll2008.conll", "malt-tab.tab", "propbank-columns.conllu"),
    *("spacy.json", "stanza.json", "typed-dependencies.txt"),
)
_DECISION = {"id": "f-1", "sent_id": "s1", "word": 4, "form": "softly", "head": 3}
_DECISION |= {"deprel": "advmod", "revision": {"head": 2, "deprel": "amod", "tag": "ADJ"}}
_DECISION |= {"decision": "accept", "copies": [{"file": "b.conllu", "checksum": "00"}]}
# An array, a place in it, and the value to put there.
_PATCH = struct.Struct("<BHi")


class Reader(NamedTuple):
    read: Callable[[bytes], object]
    seeds: Callable[[], list[bytes]]

    def accepts(self, data):
        """Any other outcome than these two is an exception."""
        try:
            self.read(data)
        except InputError as error:
            assert error.message.strip(), "a refusal must name its cause"
            return False
        return True


def _upload(data):
    return Upload(unpack(io.BytesIO(data)), "file")


def _text(data):
    return "".join(Text(unpack(io.BytesIO(data))).chunks())


def _json(value):
    return json.dumps(value, indent=0).encode()


@cache
def _grammar():
    trees = sentences(conllu(KETTLE, OTTERS)) * (CONTRAST.fewest_words // 7 + 1)
    return learn(Treebank(trees), Settings(simulations=True), effort=0)


def _scorer():
    return GrammarScorer("g", _grammar(), Options(method="wall"))


def _parse(data):
    found = list(read(*_upload(data)))
    for sentence in (sentence for batch in found for sentence in batch.sentences):
        assert all(0 <= head <= len(sentence) for head in sentence.heads)
    return [b"".join(write(Check(found, _scorer()))) for write in (as_json, as_conllu)]


def _archive(data):
    return list(read_uploads(uploads_in(_upload(data))))


def _json_sentences():
    words = [{"form": "Snow", "upos": "NOUN", "head": 2, "deprel": "nsubj", "feats": "A=B"}]
    words += [{"id": 2, "form": "melts", "upos": "VERB", "head": 0, "deprel": "root"}]
    return [_json({"sentences": [{"sent_id": "a", "words": words}]}), _json([{"words": words}])]


def _groups(data, tables=None):
    trees = read_trees([_upload(data)], LONGEST)
    return msgspec.json.encode(find_groups(trees, ConsistencySettings(), tables))


def _alignments(data):
    reader = AlignmentReader(_upload(data), "forward")
    for sure, possible in [reader.next((4, 5)) for _ in range(3)]:
        assert all(0 <= source < 4 and 0 <= target < 5 for source, target in sure | possible)
    reader.finish()


def _pack(data):
    return list(self_test.failures(loading.load(*pack_text(_upload(data)))))


def _decisions(data):
    applier = DecisionApplier(choose(read_decisions(_text(data), "file"), mark_kept=True))
    changed = applier.to_file(_PARSE, "a.conllu", None, LONGEST)
    assert len(sentences(changed)) == 2
    return applier.outcome()


def _inception(data):
    document = recommender.read(messages.decode(data, messages.Prediction), LONGEST)
    return recommender.predict(document, _scorer())


def _import(data):
    """A header, a zero, and changes to the arrays. No change would pass the checksum otherwise."""
    text, _, patches = data.partition(b"\0")
    try:
        header = msgspec.json.decode(text, type=dict)
    except (RecursionError, ValueError):
        return Export.unpack(data)
    arrays = dict(_grammar().arrays)
    for which, place, value in _PATCH.iter_unpack(patches[: len(patches) // 7 * 7]):
        name = list(arrays)[which % len(arrays)]
        arrays[name] = array = arrays[name].copy()
        if array.size:
            array.flat[place % array.size] = np.array(value).astype(array.dtype)
    grammar = Export.unpack(container.pack(header, arrays)).grammar
    for options in Options(groups=True, reasons=True), Options(method="wall", formula="E"):
        b"".join(as_json(Check(batches(_PARSE), GrammarScorer("g", grammar, options))))
    return msgspec.json.encode(grammar.describe())


def _exports():
    header = msgspec.json.encode(_grammar().header())
    indices = range(len(_grammar().arrays))
    return [header, *(header + b"\0" + _PATCH.pack(which, 1, 3) for which in indices)]


def _files(*paths):
    return lambda: [path.read_bytes() for path in paths]


READERS = {
    "conll": Reader(_parse, _files(PARSE, *sorted(INPUTS.glob("*.[ct][os]*")))),
    "json": Reader(_parse, _json_sentences),
    "parsers": Reader(_parse, _files(*(FIELD / name for name in _OF_PARSERS))),
    "archives": Reader(_archive, lambda: [pack({"a.conllu": _PARSE}) for pack in (zipped, tarred)]),
    "penn": Reader(_groups, lambda: [PENN, (FIELD / "psd-id-and-traces.psd").read_bytes()]),
    "alignments": Reader(
        _alignments, lambda: [b"0-0 1-2 3p4\n\n2-1 0?0\n", b"0\t0-0 1-2\n1\t\n2\t2-1\n"]
    ),
    "packs": Reader(
        _pack,
        lambda: [(ROOT / "examples/german.toml").read_bytes(), loading.shipped_text("pl").encode()],
    ),
    "valency": Reader(
        lambda data: valency_in(_upload(data)), lambda: [b"# format = 1\ngive\tnsubj obj iobj\n"]
    ),
    "tables": Reader(lambda data: _groups(PENN, Tables(_text(data))), lambda: [english().encode()]),
    "imports": Reader(_import, _exports),
    "baselines": Reader(
        lambda data: Baseline.read(_text(data), "file").to_bytes(),
        lambda: [
            _json({"format": 1, "findings": [{"id": "f", "checksum": "0"}], "sentences": ["a"]})
        ],
    ),
    "decisions": Reader(
        _decisions, lambda: [_json({"format": 1, "decisions": [_DECISION]}), _json([_DECISION])]
    ),
    "inception": Reader(_inception, _files(ROOT / "examples/inception.json")),
}
