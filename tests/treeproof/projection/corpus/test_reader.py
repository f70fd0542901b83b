"""Files that do not fit each other are named as such."""

import re

import pytest

from tests.support.parallel import EXAMPLE, invented, projected, without
from treeproof.errors import InputError

SOURCE, TARGET = EXAMPLE["source"], EXAMPLE["target"]
PAPER = ["reattachment", "repair"]


def pick(text, *numbers):
    return "".join(text.split("\n\n")[number - 1] + "\n\n" for number in numbers)


def turned(links):
    return re.sub(r"(\d+)-(\d+)", r"\2-\1", links)


def renumbered(text, ids):
    return re.sub(r"sent_id = (\d)", lambda found: f"sent_id = {ids[int(found[1]) - 1]}", text)


@pytest.mark.parametrize(
    ("changes", "file", "cause"),
    [
        ({"target": pick(TARGET, 1, 2)}, "source", "3 in the source, 2 in the target"),
        ({"target": pick(TARGET, 1, 3, 2)}, "target", "slipped"),
        ({"source": TARGET, "target": SOURCE}, "source", "not parsed"),
        ({"target": ""}, "target", "empty"),
        ({"reverse": turned(EXAMPLE["reverse"])}, "reverse", "swapped"),
        ({"gold": SOURCE}, "target", "part at word 1"),
    ],
)
def test_a_misfit_is_refused(changes, file, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        projected(EXAMPLE | changes)
    assert refusal.value.file == file


def test_swapped_links_that_fit_the_sentences_show_beside_the_other_file():
    files = without(invented(), "gold")
    swapped = files | {"reverse": turned(files["reverse"])}
    with pytest.raises(InputError, match="--swapped reverse"):
        projected(swapped)
    assert projected(swapped, skip=PAPER, swapped="reverse") == projected(files, skip=PAPER)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"target": renumbered(TARGET, "234")}, "same ids stand elsewhere"),
        ({"target": renumbered(TARGET, "1ab")}, "though earlier ids agree"),
        ({"target": TARGET.replace("NOUN", "subst")}, '"subst", which is not a UPOS'),
        ({"target": TARGET.replace("NOUN", "_")}, "no UPOS"),
        ({"target": TARGET.replace("\t_\t_\n", "\t2:obj\t_\n", 1)}, "DEPS"),
        ({"source": SOURCE.replace("\tobj", "\tdobj")}, '"dobj" is not a relation of UD'),
        ({"reverse": "0-0 1-1 2-2 3-3\n0-0 1-1 2-2 3-4\n0-0 1-1 2-2 3-3\n"}, "agree on only"),
    ],
)
def test_doubtful_input_is_warned_of_once(changes, cause):
    [warning] = projected(EXAMPLE | changes, skip=PAPER).summary["warnings"]
    assert cause in warning["message"]


def test_ids_of_each_files_own_are_no_cause_for_doubt():
    files = EXAMPLE | {"target": renumbered(TARGET, "abc")}
    assert projected(files, skip=PAPER).summary["warnings"] == []


def test_a_broken_target_sentence_is_left_out_and_the_rest_stay_paired():
    skip = ["em", *PAPER]
    result = projected(EXAMPLE | {"target": TARGET.encode().replace(b"zup", b"\xff")}, skip=skip)
    assert result.parses == projected(EXAMPLE, skip=skip).parses[1:]
    assert result.summary["broken"] == {"source": 0, "target": 1, "gold": 0}


def test_the_translation_of_a_broken_source_sentence_still_gets_a_tree():
    result = projected(EXAMPLE | {"source": SOURCE.replace("\t3\tnsubj", "\t33\tnsubj", 1)})
    assert [confidence > 0.3 for confidence in result.confidences] == [False, True, True]
    assert [(each["file"], each["line"]) for each in result.summary["problems"]] == [("source", 4)]


def test_files_from_windows_give_the_same_trees():
    saved = {field: text.replace("\n", "\r\n").encode("utf-16") for field, text in EXAMPLE.items()}
    assert projected(saved) == projected(EXAMPLE)
