import unicodedata

import pytest

from tests.support.parallel import EXAMPLE, parse_of, projected, words_of
from treeproof.errors import InputError
from treeproof.projection.rules.loading import shipped
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.projection.rules.valency import read_valency

FRAMES = "# format = 1\ndać\tnsubj obj\ndać\tiobj\nbać się\tnsubj\n"


@pytest.mark.parametrize(
    ("frames", "projected_labels", "labels"),
    [
        # The second noun maps directly, so the first is left the frame's other label.
        ("give nsubj obj", "obl nsubj", "obj nsubj"),
        ("give nsubj iobj", "nsubj obj", "nsubj iobj"),
        # Only the frame that holds what step one gave is left for step two.
        ("give iobj\ngive nsubj obj", "nsubj obl", "nsubj obj"),
        ("give nsubj\ngive obj", "nsubj obl", "nsubj obl"),
        ("give nsubj obj", "nsubj nsubj", "nsubj obj"),
        ("take nsubj iobj", "nsubj obj", "nsubj obj"),
    ],
)
def test_arguments_are_labelled_in_two_steps_and_the_rest_in_a_third(
    frames, projected_labels, labels
):
    parse = parse_of("0:root " + " ".join(f"1:{label}" for label in projected_labels.split()))
    rules = RuleSet(shipped("ud"), read_valency(frames))
    assert rules.apply(words_of("Give/VERB a/NOUN b/NOUN"), parse).labels[1:] == labels.split()


@pytest.mark.parametrize(
    "text",
    [
        FRAMES,
        FRAMES.replace("\t", ","),
        FRAMES.replace("\t", ";").replace("\n", ";;\n"),
        FRAMES.replace("j o", "j\to"),
        FRAMES.replace("dać\tiobj", '"Dać"\t"iobj"'),
        unicodedata.normalize("NFD", FRAMES),
    ],
)
def test_a_dictionary_as_people_save_it_gives_the_same_frames(text):
    assert read_valency(text) == {"dać": [{"nsubj", "obj"}, {"iobj"}], "bać się": [{"nsubj"}]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bać\n", "not a frame"),
        ("bać\tsubj{np(str)}\n", "not a frame"),
        ("# nothing\n", "no frames"),
        ("# format = 2\n", "Upgrade"),
        ("nsubj iobj\tbać\n", "Put each lemma first"),
    ],
)
def test_a_faulty_dictionary_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        projected(EXAMPLE | {"valency": text})


def test_a_dictionary_changes_the_labels_and_an_idle_label_is_warned_of():
    result = projected(EXAMPLE | {"valency": "bać\tiobj subj\n"}, rules="pl")
    assert result.parses[1].labels[4] == "iobj"
    assert 'gives: "subj"' in result.summary["warnings"][0]["message"]
