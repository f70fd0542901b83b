from dataclasses import dataclass

import numpy as np
import pytest

from tests.support.trees import KETTLE, OTTERS, PARSE, TREEBANK, conllu, learned, sentences
from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings

TEXT = conllu(KETTLE, OTTERS)


def test_a_version_follows_the_trees_and_the_settings_but_not_how_the_file_was_saved():
    version = learned(TEXT).version
    assert learned(TEXT.replace("\n", "\r\n").encode("utf-16")).version == version
    assert learned(TEXT.replace("obj", "obl")).version != version
    assert learned(TEXT, Settings(contrast=False, simulations=True)).version != version


def test_a_new_setting_changes_the_id_only_when_it_is_used():
    @dataclass(frozen=True, kw_only=True)
    class Later(Settings):
        model: str | None = None

    version = learned(TEXT, Settings()).version
    assert learned(TEXT, Later()).version == version != learned(TEXT, Later(model="x")).version


def test_learning_twice_gives_the_same_bytes(grammar):
    assert learned(TREEBANK.read_text(), Settings(simulations=True)).pack() == grammar.pack()


@pytest.mark.parametrize("method", ["contrast", "wall"])
def test_a_packed_grammar_scores_as_before(grammar, method):
    parse, options = sentences(PARSE.read_text()), Options(method=method, reasons=True)
    copy = GrammarVersion.unpack(grammar.pack())
    assert GrammarScorer("g", copy, options).score(parse) == (
        GrammarScorer("g", grammar, options).score(parse)
    )


def test_xpos_is_used_where_the_treebank_has_no_upos():
    grammar = learned("1\tRome\t_\t_\tNNP\t_\t0\troot\t_\t_\n\n")
    assert (grammar.settings.pos, list(grammar.scheme.tags)) == ("xpos", ["NNP"])


def test_a_flipped_bit_and_a_later_format_are_refused(monkeypatch):
    data = bytearray(learned(TEXT).pack())
    data[len(data) // 2] ^= 1
    with pytest.raises(InputError, match="checksum"):
        GrammarVersion.unpack(data)
    with monkeypatch.context() as later:
        later.setattr(container, "FORMAT", 99)
        data = learned(TEXT).pack()
    with pytest.raises(InputError, match="Upgrade treeproof"):
        GrammarVersion.unpack(data)


@pytest.mark.parametrize(
    "spoil", [lambda a: a[:-1], lambda a: a[None], lambda a: a.astype(np.int16)]
)
def test_an_array_that_does_not_fit_is_refused_before_a_kernel_reads_it(grammar, spoil):
    for name, array in grammar.arrays.items():
        if name != "precedents/text":  # This is read by a JSON decoder alone.
            data = container.pack(grammar.header(), {**grammar.arrays, name: spoil(array)})
            with pytest.raises(InputError, match="damaged"):
                GrammarVersion.unpack(data)


@pytest.mark.parametrize("value", [None, "x", [], {"x": 1}])
def test_a_description_that_does_not_fit_is_refused(grammar, value):
    for key in ("version", "settings", "words", "scheme", "counts", "precedents", "contrast"):
        with pytest.raises(InputError, match="damaged"):
            GrammarVersion.unpack(container.pack({**grammar.header(), key: value}, grammar.arrays))
