import pytest

from tests.support.trees import PARSE, TREEBANK, sentences
from treeproof.formats.conll.reader import read_sentences
from treeproof.trees.scheme import Scheme, mismatches


def warnings(parse, treebank):
    return " ".join(
        w.message for w in mismatches(*(Scheme.of(s, "upos") for s in (parse, treebank)))
    )


@pytest.mark.parametrize(
    ("renamed", "cause"),
    [
        ({"obj": "dobj"}, "looks like UD v1, and the grammar like UD v2"),
        ({"obj": "dobj", "root": "ROOT", "case": "prep", "obl": "pobj"}, "spaCy's English scheme"),
        ({"root": "ROOT", "nsubj": "NSUBJ"}, "letter case"),
        ({"NOUN": "noun"}, "letter case"),
        (
            {"NOUN": "NN", "VERB": "VBD", "DET": "DT", "PUNCT": "."},
            "XPOS tags and the grammar UPOS",
        ),
    ],
)
def test_another_scheme_is_named(renamed, cause):
    text = TREEBANK.read_text()
    for old, new in renamed.items():
        text = text.replace(f"\t{old}\t", f"\t{new}\t")
    assert cause in warnings(sentences(text), read_sentences(TREEBANK))


def test_one_rare_label_is_no_other_scheme():
    parse = sentences(PARSE.read_text().replace("\tnmod\t", "\treparandum\t"))
    assert warnings(parse, read_sentences(TREEBANK)) == ""


def test_single_sentences_hardly_ever_look_foreign_even_to_a_tiny_grammar(data):
    grammar = Scheme.of(read_sentences(TREEBANK), "upos")
    gold = read_sentences(data / "treebanks/en_ewt-dev.conllu")
    assert sum(bool(mismatches(Scheme.of([s], "upos"), grammar)) for s in gold) <= len(gold) // 200


@pytest.mark.parametrize(("parser", "cause"), [("spacy", "spaCy's English"), ("udpipe", None)])
def test_real_parses(data, parser, cause):
    parse = read_sentences(data / f"parses/en_ewt-dev.{parser}.conllu")
    found = warnings(parse, read_sentences(data / "treebanks/en_ewt-small.conllu"))
    assert cause in found if cause else not found
