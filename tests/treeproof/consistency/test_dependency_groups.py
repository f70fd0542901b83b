from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.penn import report, reported
from tests.support.trees import conllu, learned, rows, sentences, trees
from treeproof.consistency.dependency import occurrences
from treeproof.errors import InputError
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.options import Options

NESTED = "{}/VERB/0/root the/DET/5/det city/NOUN/4/compound water/NOUN/5/compound board/NOUN/1/obj"
FLAT = NESTED.replace("city/NOUN/4", "city/NOUN/5")
BOARD = "the city water board"


def said(*templates):
    return conllu(*(template.format(f"v{n}") for n, template in enumerate(templates)))


def test_a_yield_with_other_arcs():
    [group] = report(said(NESTED, FLAT, NESTED))["groups"]
    [nucleus] = group["nuclei"]
    assert (group["check"], nucleus["text"]) == ("internal", BOARD)
    assert [(v["analysis"], v["count"]) for v in nucleus["variants"]] == [
        ("the/DET/4/det city/NOUN/3/compound water/NOUN/4/compound board/NOUN", 2),
        ("the/DET/4/det city/NOUN/4/compound water/NOUN/4/compound board/NOUN", 1),
    ]
    place = {"file": "a", "line": 7, "start": 2, "end": 5, "words": [3]}
    assert nucleus["variants"][1]["instances"] == [place]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (NESTED, NESTED.replace("board/NOUN", "board/PROPN"), [("internal", BOARD)]),
        (NESTED, f"{NESTED} of/ADP/7/case Peru/PROPN/5/nmod", []),
        (NESTED, NESTED.replace("1/obj", "1/nsubj"), []),
        (
            "It/PRON/2/nsubj stays/VERB/0/root the/DET/4/det same/ADJ/2/xcomp",
            "He/PRON/2/nsubj stays/VERB/0/root just/ADV/2/advmod the/DET/5/det same/ADJ/2/obj",
            [("external", "the same")],
        ),
        (
            "went/VERB/0/root to/ADP/4/case a/DET/4/det shop/NOUN/1/obl",
            "went/VERB/0/root to/ADP/4/case his/PRON/4/nmod shop/NOUN/1/nmod",
            [("internal", "went … shop")],
        ),
        (
            "left/VERB/0/root for/ADP/4/case a/DET/4/det shop/NOUN/1/obl",
            "left/VERB/0/root his/PRON/3/nmod shop/NOUN/1/obj",
            [],
        ),
        (
            "{}/VERB/0/root visiting/VERB/1/xcomp aunts/NOUN/2/obj",
            "{}/VERB/0/root visiting/ADJ/3/amod aunts/NOUN/1/obj",
            [],
        ),
        (
            "{}/V/0/root a/D/3/det man/N/1/obj with/P/5/case hats/N/3/nmod now/A/1/advmod x/X/1/x",
            "{}/V/0/root a/D/3/det man/N/1/obj with/P/5/case hats/N/1/obl now/A/1/advmod",
            [("internal", "man with hats")],
        ),
    ],
    ids=["tag", "modifier", "context", "label", "pair", "marker", "ambiguous", "attachment"],
)
def test_what_is_a_disagreement(first, second, expected):
    assert reported(said(first, second)) == expected


def test_backing_off_compares_strings_of_tags():
    text = said(NESTED, FLAT.replace("city", "town").replace("water", "gas"))
    assert reported(text) == []
    assert ("internal", "DET NOUN NOUN NOUN") in reported(text, back_off=True)


def test_the_two_kinds_of_trees_are_not_mixed():
    with pytest.raises(InputError, match="a has Penn trees and b dependency trees"):
        report("(NP (NN a))", said(FLAT))


@given(st.data(), st.integers(1, 7))
def test_every_word_that_annotators_differ_at_is_reported(data, size):
    first, second = (
        conllu(data.draw(trees().filter(lambda t: t.count("w") == size))) for _ in "ab"
    )
    differing = {
        int(one[0])
        for one, other in zip(*rows(first), *rows(second), strict=True)
        if (one[3], one[6]) != (other[3], other[6]) or (one[7] != other[7] and one[6] != "0")
    }
    variants = [
        v for g in report(first, second)["groups"] for n in g["nuclei"] for v in n["variants"]
    ]
    assert differing <= {word for v in variants for p in v["instances"] for word in p["words"]}


@given(trees())
def test_the_kernel_finds_the_subtrees_and_arcs_that_plain_python_does(text):
    [tree] = sentences(conllu(text))
    size, expected = len(tree), set()
    for word, head in enumerate(tree.heads):
        below = {word}
        for _ in range(size):
            below |= {other for other in range(size) if tree.heads[other] - 1 in below}
        span = min(below), max(below)
        if len(below) == span[1] - span[0] + 1:
            expected |= {(occurrences.YIELD, *span)} if len(below) > 1 else set()
            expected |= {(occurrences.LABEL, *span)} if head else set()
        if head:
            arc = min(word, head - 1), max(word, head - 1)
            expected |= {(occurrences.PAIR, *arc), (occurrences.REACH, *arc)}
    seen = occurrences.of_corpus(occurrences.encode([tree], "upos"), 30)
    assert sorted(zip(seen.kinds, seen.firsts, seen.lasts, strict=True)) == sorted(expected)


def scored(treebank, parse):
    grammar = GrammarVersion.unpack(learned(treebank).pack())
    return GrammarScorer("g", grammar, Options(method="wall", groups=True)).score(sentences(parse))


def test_a_score_names_the_group_that_consistency_does():
    [group] = report(said(NESTED, FLAT))["groups"]
    agreeing, other = scored(said(NESTED), conllu(NESTED.format("a"), FLAT.format("b")))
    assert [word.consistency_groups for word in agreeing.words] == [()] * 5
    assert [word.consistency_groups for word in other.words] == [(), (), (group["id"],), (), ()]


@pytest.mark.parametrize(("flat", "is_named"), [(1, True), (2, True), (3, False)])
def test_a_word_that_follows_the_majority_gets_no_group(flat, is_named):
    [result] = scored(said(NESTED, NESTED, *[FLAT] * flat), conllu(FLAT.format("x")))
    assert bool(result.words[2].consistency_groups) == is_named


@given(st.lists(trees(), min_size=2, max_size=5))
def test_a_words_groups_depend_on_its_own_sentence_alone(texts):
    def groups(results):
        return [[word.consistency_groups for word in result.words] for result in results]

    treebank, *parse = map(conllu, texts)
    apart = [each for sentence in parse for each in groups(scored(treebank, sentence))]
    assert groups(scored(treebank, "".join(parse))) == apart


def test_a_grammar_from_before_groups_scores_and_says_so():
    grammar = learned(said(NESTED))
    parts = {name: part for name, part in grammar.parts.items() if name != "nuclei"}
    old = GrammarVersion.unpack(replace(grammar, parts=parts).pack())
    scorer = GrammarScorer("g", old, Options(method="wall", groups=True))
    assert scorer.score(sentences(said(FLAT)))[0].words[2].consistency_groups == ()
    assert "Rebuild it" in scorer.provenance.warnings[0].message


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("firsts", lambda array: array + 5),
        ("firsts", lambda array: array - 5),
        ("lengths", np.zeros_like),
        ("counts", lambda array: array[1:]),
        ("steps", lambda array: array.astype(np.int8)),
        ("openings", lambda array: array[:0]),
    ],
)
def test_damaged_nuclei_are_refused_before_a_kernel_reads_them(name, change):
    grammar = learned(said(NESTED))
    grammar.parts["nuclei"].arrays[name] = change(grammar.parts["nuclei"].arrays[name])
    with pytest.raises(InputError, match="damaged: its nuclei"):
        GrammarVersion.unpack(grammar.pack())
