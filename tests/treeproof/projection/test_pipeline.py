"""Whole projections: the stages, their switches, and what is written."""

import re
import statistics

import pytest

from benchmarks.parallel import pud
from tests.support.parallel import EXAMPLE, invented, parse_of, projected, without
from tests.support.trees import arcs, is_tree, rows
from treeproof.errors import InputError
from treeproof.projection import pipeline
from treeproof.projection.confidence import reason_to_drop
from treeproof.projection.corpus import aligner

OURS = ["reattachment", "repair"]


@pytest.fixture(scope="module")
def whole():
    return projected(invented())


def test_every_sentence_is_written_in_order_as_a_valid_tree(whole):
    def forms(text):
        return [[row[1] for row in words] for words in rows(text)]

    assert forms(whole.text) == forms(invented()["target"])
    for parse, confidence in zip(whole.parses, whole.confidences, strict=True):
        assert is_tree(parse.heads)
        assert [label == "root" for label in parse.labels] == [not head for head in parse.heads]
        assert 0 <= confidence <= 1


def test_the_last_figures_are_those_of_the_written_trees(whole):
    words = [*zip(arcs(whole.text), arcs(invented()["gold"]), strict=True)]
    assert [*whole.stages] == ["projection", "em", "labels", "corrections", *OURS]
    assert whole.stages["repair"] == {
        "stage": "repair",
        "words": len(words),
        "uas": round(100 * sum(ours[0] == gold[0] for ours, gold in words) / len(words), 2),
        "las": round(100 * sum(ours == gold for ours, gold in words) / len(words), 2),
    }


def test_a_head_final_language_is_learned_from_poor_links(whole):
    assert whole.stages["projection"]["uas"] < 70
    assert whole.stages["reattachment"]["uas"] > 85


def test_right_trees_have_more_confidence_than_wrong_ones(whole):
    groups = {True: [], False: []}
    golds = ([int(row[6]) for row in words] for words in rows(invented()["gold"]))
    for parse, gold, confidence in zip(whole.parses, golds, whole.confidences, strict=True):
        groups[parse.heads == gold].append(confidence)
    assert statistics.mean(groups[True]) > statistics.mean(groups[False]) + 0.05


def test_no_stage_sees_a_tree_of_the_target():
    blind = without(invented(), "gold")
    shown = invented() | {"target": invented()["gold"]}
    assert projected(shown, skip=["repair"]).text == projected(blind, skip=["repair"]).text


@pytest.mark.parametrize("stage", ["em", "labels", "corrections"])
def test_a_skipped_stage_is_not_reported_and_changes_the_trees(stage):
    skipped = projected(invented(), skip=[stage, *OURS])
    assert {*skipped.stages} == {"projection", "em", "labels", "corrections"} - {stage}
    assert skipped.parses != projected(invented(), skip=OURS).parses


@pytest.mark.parametrize(
    ("last", "skip"), [("corrections", OURS), ("reattachment", ["repair"]), ("em", None)]
)
def test_a_run_that_stops_at_a_stage_has_that_stages_figures(whole, last, skip):
    stopped = projected(invented(), skip=skip or ["labels", "corrections", *OURS])
    assert stopped.summary["stages"][-1] == whole.stages[last]


def test_without_weights_only_the_links_of_both_directions_count():
    one_way = EXAMPLE | {"reverse": "\n\n\n"}
    assert projected(one_way).summary["unlinked"] == 0
    assert projected(one_way, skip=["weights"]).summary["unlinked"] == 3


def test_with_no_links_at_all_the_trees_are_valid_and_have_low_confidence():
    result = projected(EXAMPLE | {"forward": "\n\n\n", "reverse": "\n\n\n"})
    assert [is_tree(parse.heads) for parse in result.parses] == [True] * 3
    assert max(result.confidences) <= 0.3
    assert "too few words" in result.summary["warnings"][0]["message"]


def test_the_result_does_not_depend_on_the_shards_or_the_processes(monkeypatch):
    one = projected(invented(), skip=["repair"], filter=True)
    monkeypatch.setattr(pipeline, "SHARD_WORDS", 700)
    assert projected(invented(), jobs=2, skip=["repair"], filter=True) == one


def test_all_but_the_tree_is_written_as_it_was():
    def bare(text):
        text = re.sub(r"# treeproof_confidence.*\n", "", text)
        return [[*row[:6], *row[8:]] for row in (line.split("\t") for line in text.split("\n"))]

    once = projected(EXAMPLE, rules="pl")
    assert bare(once.text) == bare(EXAMPLE["target"])
    assert once.parses[2] == parse_of("2:case 4:obl 2:amod 0:root 6:nummod 4:nsubj 4:punct")
    assert projected(EXAMPLE | {"target": once.text}, rules="pl").text == once.text


def test_the_filter_drops_the_trees_below_its_limit_and_counts_them():
    every = projected(invented(), skip=["repair"]).confidences
    result = projected(invented(), skip=["repair"], min_confidence=0.8)
    assert set(result.confidences) == {each for each in every if each >= 0.8} != set(every)
    assert sum(result.summary["dropped"].values()) == len(every) - len(result.parses)


@pytest.mark.parametrize(
    ("tree", "confidence", "reason"),
    [
        ("0:root" + " 1:obj" * 8 + " 1:dep", 0.6, None),
        ("0:root" + " 1:obj" * 7 + " 1:dep" * 2, 0.6, "unlabelled"),
        ("0:root 1:a 1:a 1:a 1:a 1:a 1:a 2:a 3:a 4:a", 0.6, None),
        ("0:root 1:a 1:a 1:a 1:a 1:a 2:a 3:a 4:a 5:a", 0.6, "crossing"),
        ("0:root", 0.59, "confidence"),
    ],
)
def test_the_filters_limits_are_the_papers(tree, confidence, reason):
    assert reason_to_drop(parse_of(tree), confidence, 0.6) == reason


def test_with_no_alignments_eflomal_links_the_words():
    pytest.importorskip("eflomal")
    files = {role: invented()["source"] for role in ("source", "target", "gold")}
    # It draws at random. Trees without links have a UAS of about 30.
    assert projected(files, skip=OURS).stages["projection"]["uas"] > 80


def test_without_eflomal_the_remedy_is_named(monkeypatch):
    monkeypatch.setattr(aligner, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install \"\.\[align\]"):
        projected(without(EXAMPLE, "forward", "reverse"))


@pytest.mark.parametrize(("language", "uas", "las"), [("pl", 74, 62), ("sv", 82, 72)])
def test_a_quarter_of_the_real_text_is_enough_for_good_trees(data, language, uas, las):
    corpus = pud(language).part(slice(250))
    files = {field: "".join(texts) for field, texts in corpus._asdict().items()}
    figures = projected(files, skip=["repair"]).stages["reattachment"]
    assert figures["uas"] >= uas
    assert figures["las"] >= las
