"""The vote, on one word with three heads to choose from: the given 2, then 3, then the root."""

from dataclasses import replace

import numpy as np
import pytest

from treeproof.methods.contrast.architecture import Architecture
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.ensemble import Candidates, MemberScores, decide, suspect_tags
from treeproof.methods.predictions import NONE, Predictions

OBJ, OBL, OBL_IN, ROOT = range(4)
# By member.
HEADS = [[0.2, 0.5, 0.3], [0.6, 0.4, 0], [0.8, 0.2, 0]]
# By arc, and the same for every member.
LABELS = [[0.5, 0.2, 0.3, 0], [0.4, 0.35, 0.25, 0], [0.1, 0, 0, 0.9]]


@pytest.fixture
def architecture(model):
    shares = {"blind": 0.5, "context": 0.25, "linear": 0.25}
    return replace(Architecture.from_json(model.description), shares=shares, sharpness=0.5)


def scores(chances):
    return 2 * np.log(np.array(chances, np.float32) + np.float32(1e-12))


def vote(architecture, revisions, given=OBL, cycle=False):
    labels = np.zeros((3, 3, 32), np.float32)
    labels[:, :, :4] = scores(LABELS)
    ids = np.array([2, 3, 0], np.int32)
    candidates = Candidates(
        ids=ids,
        cycles=np.array([False, cycle, False]),
        given=np.array([given], np.int32),
        bases=np.array([OBJ, OBL, OBL, ROOT], np.int32),
        attested=np.array([[1, 1, 1, 0], [0, 0, 0, 1]], np.int8),
    )
    arcs, out = (
        Arcs(np.array([0, 3], np.int32), ids, ids, np.ones(3, "f")),
        Predictions.blank(1, 3, 3),
    )
    decide(architecture, arcs, MemberScores(scores(HEADS), labels), candidates, revisions, out)
    chances = out.revision_scores[0].astype(float).round(3)
    return out, list(zip(out.heads[0], out.labels[0], chances, strict=True))


def test_the_judges_are_averaged_and_subtypes_are_summed(architecture):
    predictions, revisions = vote(architecture, "tree")
    # The heads get 0.45, 0.4 and 0.15.
    assert predictions.member_scores[0] == pytest.approx([0.1, 0.3, 0.4], abs=1e-4)
    assert predictions.scores[0] == pytest.approx(0.45 * 0.5, abs=1e-4)
    assert revisions == [(3, OBL, 0.24), (2, OBJ, 0.225), (3, OBJ, 0.16)]


def test_a_revision_is_named_by_its_likeliest_subtype(architecture):
    assert (2, OBL_IN, 0.225) in vote(architecture, "tree", given=OBJ)[1]


def test_an_unknown_label_is_never_right(architecture):
    assert vote(architecture, "tree", given=-1)[0].scores[0] == 0


def test_a_cycle_is_offered_only_on_request(architecture):
    nothing = (NONE, NONE, 0)
    assert vote(architecture, "tree", cycle=True)[1] == [(2, OBJ, 0.225), nothing, nothing]
    assert vote(architecture, "any", cycle=True)[1][0] == (3, OBL, 0.24)


def test_on_a_new_root_the_blind_judge_alone_decides(architecture):
    predictions, revisions = vote(architecture, "all")
    # The others share the remaining 0.7 as before: head 2 gets 0.1 + 0.25 × 0.7 × (0.6 + 0.8).
    assert revisions[0] == (0, ROOT, 0.27)
    assert predictions.scores[0] == pytest.approx(0.345 * 0.5, abs=1e-4)


def test_a_tag_is_suspect_when_another_is_sure(architecture):
    architecture, out = (
        replace(architecture, tags=["A", "B"], sure_tag=0.75),
        Predictions.blank(3, 0),
    )
    odds = np.log(np.array([[1, 4, 99], [1, 4, 99], [1, 2, 99]], np.float32))
    suspect_tags(architecture, odds, np.array([0, 1, 0], np.int32), out)
    assert out.tag.tolist() == [1, NONE, NONE]
    assert out.tag_probability == pytest.approx([0.8, 0, 0], abs=1e-4)
