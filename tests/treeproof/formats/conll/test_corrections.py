import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.trees import KETTLE, batches, conllu, is_tree, rows, sentences, trees
from treeproof.errors import InputError
from treeproof.formats.conll.corrections import obstacle, obstacles, write_corrections
from treeproof.formats.conll.writer import Writer
from treeproof.trees.corrections import Correction, corrected

CELLS = {"lemma": 2, "upos": 3, "xpos": 4, "feats": 5}
VALUES = st.sampled_from(["_", "N", "bár", "Case=Dat|Number=Sing", "a,b;c", "#", "=SUM(A1)"])
# How a file separates its cells and ends its lines, and its encoding.
STYLES = [
    ("\t", "\n", "utf-8"),
    ("\t", "\r\n", "utf-8-sig"),
    ("\t", "\r\n", "utf-16"),
    (" \t ", "\n", "utf-8"),
    ("   ", "\n", "utf-8"),
]
seeded = settings(derandomize=True, max_examples=40)


def saved(words, style):
    """A file with these rows in its first sentence, among lines that must not change."""
    gap, newline, encoding = style
    token, empty = ["1-1", "w", *"________"], [f"{len(words)}.1", "e", *"_______", "A=b"]
    own = [gap.join(row) for row in (token, *words, empty)]
    last = gap.join(["1", "z", "z", "X", "X", "_", "0", "root", "_", "_"])
    return newline.join(["# text =  é ", *own, "", "", last]).encode(encoding)


def written(data, corrections):
    first, *rest = batches(data)
    editor, writer = write_corrections(first.sentences[0], corrections).editor, Writer()
    return writer.write(first, [editor]) + b"".join(writer.write(batch, []) for batch in rest)


def columns(tree):
    return [
        *zip(tree.lemmas, tree.upos, tree.xpos, tree.feats, tree.heads, tree.deprels, strict=True)
    ]


@pytest.mark.parametrize("column", CELLS)
@seeded
@given(tree=trees(), style=st.sampled_from(STYLES), value=VALUES, data=st.data())
def test_a_cell_changes_and_every_other_byte_stays(column, tree, style, value, data):
    [words] = rows(conllu(tree))
    before, word = saved(words, style), data.draw(st.integers(1, len(words)))
    words[word - 1][CELLS[column]] = value
    assert written(before, [Correction(word, column, value)]) == saved(words, style)


@seeded
@given(trees(), st.sampled_from(STYLES), st.data())
def test_any_other_tree_is_written_with_its_deps_and_reads_back_as_corrected(tree, style, data):
    [words] = rows(conllu(tree))
    for row in words:
        row[8] = f"{row[6]}:{row[7]}"
    before, corrections = saved(words, style), []
    order = data.draw(st.permutations(range(1, len(words) + 1)))
    for place, word in enumerate(order):
        head, lemma = data.draw(st.sampled_from(order[:place] or [0])), data.draw(VALUES)
        words[word - 1][2], words[word - 1][6:9] = lemma, (str(head), "a", f"{head}:a")
        corrections += [Correction.of_arc(word, head, "a"), Correction(word, "lemma", lemma)]
    after = written(before, corrections)
    assert after == saved(words, style)
    assert columns(sentences(after)[0]) == columns(corrected(sentences(before)[0], corrections))


@settings(derandomize=True)
@given(trees(), st.data())
def test_arcs_meet_an_obstacle_exactly_when_they_leave_no_tree(tree, data):
    [sentence] = sentences(conllu(tree))
    ids = st.integers(1, len(sentence))
    moves = data.draw(st.dictionaries(ids, ids | st.just(0), max_size=3))
    heads = [moves.get(word, head) for word, head in enumerate(sentence.heads, 1)]
    arcs = [Correction.of_arc(word, head, "a") for word, head in moves.items()]
    assert (obstacle(sentence, arcs) is None) == is_tree(heads)


@pytest.mark.parametrize(
    ("correction", "cause"),
    [
        (Correction.of_arc(2, 3, "x"), "name head 3 in a sentence of 2 words"),
        (Correction.of_arc(2, 0, "x"), "add a second root"),
        (Correction.of_arc(1, 2, "x"), "close a cycle"),
        (Correction(1, "lemma", "x"), "set LEMMA in a file that has no such column"),
    ],
)
def test_a_correction_that_cannot_be_made_is_refused(correction, cause):
    [sentence] = sentences("# global.columns = ID FORM HEAD DEPREL\n1\ta\t0\troot\n2\tb\t1\tx\n")
    with pytest.raises(InputError, match=rf"^a\.conllu:\d: The change would {re.escape(cause)}\.$"):
        write_corrections(sentence, [correction], "a.conllu")


def test_a_value_with_the_delimiter_is_quoted_in_a_spreadsheet():
    table = "ID,FORM,FEATS,HEAD,DEPREL\n1,a,{},0,root\n"
    after = written(table.format("_"), [Correction(1, "feats", "Case=Acc,Dat")])
    assert after.decode() == table.format('"Case=Acc,Dat"')


def test_the_validator_is_shown_a_correction_to_any_column():
    class NoVerbs:
        def new_error(self, _, lines):
            return "no-verbs" if "\tVERB\t" in lines[0] else None

    [sentence] = sentences(conllu(KETTLE))
    assert obstacle(sentence, [Correction(1, "upos", "PRON")], NoVerbs()) is None
    assert '"no-verbs"' in obstacle(sentence, [Correction(1, "upos", "VERB")], NoVerbs())


@pytest.mark.parametrize(
    ("deps", "expected", "warnings"),
    [
        ("_", "_", 0),
        ("2:nmod", "1:obl", 0),
        ("2:nmod|4:obj", "1:obl|4:obj", 1),
        ("1.1:obj|2:nmod", "1:obl|1.1:obj", 1),
        ("2:nmod:in", "2:nmod:in", 1),
    ],
)
def test_only_the_edge_that_mirrors_an_arc_changes_with_it(deps, expected, warnings):
    [sentence] = sentences(conllu(f"a/V/0/root b/N/1/obj c/N/2/nmod/{deps} d/V/1/conj"))
    result = write_corrections(sentence, [Correction.of_arc(3, 1, "obl")])
    assert [warning.line for warning in result.warnings] == [3] * warnings
    assert result.editor.lines[2].split("\t")[6:9] == ["1", "obl", expected]


def test_an_edge_propagated_to_a_conjunct_is_listed_and_left():
    [sentence] = sentences(conllu("a/V/0/root/0:root b/N/1/obj/1:obj c/N/2/conj/1:obj|2:conj"))
    result = write_corrections(sentence, [Correction.of_arc(2, 1, "nsubj")])
    [warning] = result.warnings
    assert (warning.line, "1:obj in the DEPS of word 3" in warning.message) == (3, True)
    assert result.editor.lines[2] == sentence.raw.lines[2]


def test_an_arc_that_the_word_already_has_gives_no_warning():
    [sentence] = sentences(conllu("a/V/0/root/0:root b/N/1/obl/1:obl:in"))
    assert write_corrections(sentence, [Correction.of_arc(2, 1, "obl")]).warnings == []


@pytest.mark.parametrize(
    ("names", "cells", "column"),
    [("UPOS XPOS", "N\tNN", "upos"), ("UPOS XPOS", "_\tNN", "xpos"), ("UPOS", "_", "upos")],
)
def test_a_tag_goes_into_xpos_only_where_there_is_no_upos(names, cells, column):
    [sentence] = sentences(f"# global.columns = ID FORM {names} HEAD DEPREL\n1\ta\t{cells}\t0\tx\n")
    assert sentence.tag_column == column


def test_a_new_root_gets_its_edge_in_deps_whatever_edge_it_had():
    [sentence] = sentences(conllu("a/V/0/root/0:root b/V/1/advcl/1:advcl:if"))
    swap = [Correction.of_arc(1, 2, "advcl"), Correction.of_arc(2, 0, "root")]
    lines = write_corrections(sentence, swap).editor.lines
    assert [line.split("\t")[8] for line in lines[:2]] == ["2:advcl", "0:root|1:advcl:if"]


def test_two_changes_that_need_each_other_outlast_a_third_that_is_impossible():
    [sentence] = sentences(conllu("a/V/0/root b/V/1/advcl c/N/2/obj"))
    arcs = (1, 2, "advcl"), (3, 9, "obj"), (2, 0, "root")
    changes = [[Correction.of_arc(*each)] for each in arcs]
    assert obstacles(sentence, changes, None) == {1: "name head 9 in a sentence of 3 words"}
