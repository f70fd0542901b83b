import pytest

from tests.support.trees import OTTERS, conllu, sentences
from treeproof.trees.corrections import Correction, Revision, corrected

[TREE] = sentences(conllu(OTTERS))


def test_corrections_change_a_copy_and_the_last_one_wins():
    corrections = [
        Correction(1, "upos", "X"),
        Correction(1, "upos", "PROPN"),
        Correction(2, "feats", "Mood=Ind"),
        Revision(1, "nmod", 0.9).for_word(3),
    ]
    after = corrected(TREE, corrections)
    assert after.upos == ["PROPN", "VERB", "NOUN"]
    assert after.feats == ["_", "Mood=Ind", "_"]
    assert (after.heads, after.deprels) == ([2, 0, 1], ["nsubj", "root", "nmod"])
    assert (TREE.upos[0], TREE.feats[1], TREE.heads[2]) == ("NOUN", "_", 2)


@pytest.mark.parametrize(
    ("correction", "changes"),
    [
        (Correction.of_arc(3, 2, "obj"), False),
        (Correction.of_arc(3, 0, "obj"), True),
        (Correction.of_arc(3, 2, "obj:lvc"), True),
        (Correction(3, "upos", "NOUN"), False),
        (Correction(3, "xpos", "NOUN"), True),
    ],
)
def test_a_correction_knows_whether_it_changes_a_tree(correction, changes):
    assert correction.changes(TREE) is changes


@pytest.mark.parametrize(("column", "head"), [("arc", None), ("lemma", 0)])
def test_only_an_arc_has_a_head(column, head):
    with pytest.raises(ValueError, match="head"):
        Correction(1, column, "x", head)
