import random
from dataclasses import replace
from itertools import chain

import pytest

from tests.support.trees import (
    GOLD,
    KETTLE,
    TREEBANK,
    arcs,
    conllu,
    emptied,
    errors,
    is_tree,
    learned,
    plain_text,
    rows,
    with_mistakes,
)
from treeproof import Grammar, InputError
from treeproof.grammar.exports import Export
from treeproof.methods.settings import Settings
from treeproof.parsing.part import PARSER
from treeproof.trees.structure import count_nonprojective

TREES = TREEBANK.read_text()


def as_grammar(version):
    return Grammar(Export(version, []), "g", [])


@pytest.fixture(scope="module")
def parse(grammar):
    return lambda text: as_grammar(grammar).parse(text)


def heads_of(text):
    return [[int(row[6]) for row in words] for words in rows(text)]


def test_bare_words_get_their_tags_lemmas_and_tree(parse):
    [words] = rows(parse("The farmer opens the gate .\n").text)
    assert [(row[2], row[3], row[6], row[7]) for row in words] == [
        ("the", "DET", "2", "det"),
        ("farmer", "NOUN", "3", "nsubj"),
        ("open", "VERB", "0", "root"),
        ("the", "DET", "5", "det"),
        ("gate", "NOUN", "3", "obj"),
        (".", "PUNCT", "3", "punct"),
    ]
    assert all(0.5 < float(row[9].removeprefix("TreeproofProbability=")) <= 1 for row in words)


def test_new_sentences_are_mostly_right(parse):
    gold = GOLD.read_text()
    assert errors(parse(emptied(gold)).text, gold) < 0.1 * len(arcs(gold))


@pytest.mark.parametrize("seed", range(3))
def test_given_cells_stay_and_the_rest_completes_a_tree(parse, seed):
    """The given arcs include wrong and crossing ones, which the model would not choose."""
    chance, text = random.Random(seed), with_mistakes(TREES, share=0.3)
    for column in 2, 3, 6, 7:
        text = emptied(text, [column], lambda row: chance.random() < 0.4)
    parsed = parse(text)
    assert parsed.problems == []
    assert all(map(is_tree, heads_of(parsed.text)))
    for before, after in zip(chain(*rows(text)), chain(*rows(parsed.text)), strict=True):
        assert all(old in ("_", new) for old, new in zip(before[:9], after[:9], strict=True))
        assert "_" not in (after[2], after[3], after[7])
        assert ("Probability" in after[9]) == ("_" in before[6:8] and before[7] != "root")


def test_a_given_arc_changes_the_rest(parse):
    text = emptied(conllu(KETTLE)).replace("ADV\t_\t_\t_", "ADV\t_\t_\t0")
    [words] = rows(parse(text).text)
    assert [row[7] == "root" for row in words] == [False, False, False, True]


def test_a_word_with_another_label_never_becomes_the_root(parse):
    """The one word with no label is the last, which the model would never choose."""
    labelled = emptied(TREES.replace("\troot\t", "\tccomp\t"), [6])
    parsed = parse(emptied(labelled, [7], lambda row: row[1:2] == ["."]))
    roots = [row for words in rows(parsed.text) for row in words if row[6] == "0"]
    assert len(roots) > 100 and {(row[1], row[7]) for row in roots} == {(".", "root")}


def test_the_heads_of_a_tokeniser_that_did_not_parse_get_a_warning(parse):
    text = conllu(
        " ".join(f"{form}/_/{n}/_" for n, form in enumerate("We saw the old gate".split()))
    )
    assert [each.code for each in parse(text * 2).warnings] == ["placeholder_heads"]


def test_a_complete_file_comes_back_byte_for_byte(parse):
    assert (parse(TREES).text, parse(TREES).attached) == (TREES, 0)


def test_a_sentence_does_not_depend_on_its_batch(parse):
    lines = plain_text(TREES).splitlines(keepends=True)[:40]
    assert [rows(parse(line).text)[0] for line in lines] == rows(parse("".join(lines)).text)


def test_arcs_cross_only_if_the_treebank_has_such_arcs(parse, grammar):
    chance = random.Random(0)
    lines = (
        chance.sample(words, len(words)) for words in map(str.split, plain_text(TREES).splitlines())
    )
    jumbled = "".join(" ".join(words) + "\n" for words in lines)

    def crossing(share):
        old = grammar.part(PARSER)
        description = old.description | {"shapes": {"crossing": share}}
        part = PARSER.load(grammar.settings, description, old.arrays, {})
        changed = replace(grammar, parts={**grammar.parts, PARSER.part: part})
        return sum(map(count_nonprojective, heads_of(as_grammar(changed).parse(jumbled).text)))

    assert crossing(0) == 0 < crossing(0.001) < crossing(0.5)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a/DET/2/_ b/NOUN/1/_ c/VERB/_/_", "cycle"),
        ("a/DET/9/_ b/NOUN/_/_", "9"),
        ("a/VERB/0/_ b/VERB/_/root c/NOUN/_/_", "Words 1 and 2 are both given as the root"),
        ("a/VERB/2/root b/VERB/_/_", "belongs to a root"),
        ("a/NOUN/0/nsubj b/VERB/_/_", "No word can be the root"),
        ("a/NOUN/_/nsubj b/VERB/_/ccomp", "No word can be the root"),
    ],
)
def test_cells_that_fit_no_tree_cost_only_their_sentence(parse, words, cause):
    sound = emptied(conllu(KETTLE))
    parsed = parse(sound + conllu(words) + sound)
    [problem] = parsed.problems
    assert (cause in problem.message, problem.index, parsed.words) == (True, 1, 8)
    assert rows(parsed.text)[1] == rows(conllu(words))[0]


def test_features_and_lemmas_of_new_words_follow_their_endings():
    def sentence(stem, ending, number):
        return (
            f"1\t{stem}{ending}\t{stem}a\tNOUN\tN\tNumber={number}\t2\tnsubj\t_\t_\n"
            "2\tfloret\tfloreo\tVERB\tV\t_\t0\troot\t_\t_\n\n"
        )

    stems = [a + b + c for a in "bcdfglmnp" for b in "aeiou" for c in "lmnrst"]
    text = "".join(sentence(s, *each) for s in stems for each in (("a", "Sing"), ("ae", "Plur")))
    parsed = as_grammar(learned(text, Settings())).parse("ziqae floret\nziqa floret\n").text
    assert [words[0][2:6] for words in rows(parsed)] == [
        ["ziqa", "NOUN", "N", "Number=Plur"],
        ["ziqa", "NOUN", "N", "Number=Sing"],
    ]


def test_a_grammar_with_no_tagger_parses_only_tagged_words(grammar):
    parts = {name: part for name, part in grammar.parts.items() if name != PARSER.part}
    old = as_grammar(replace(grammar, parts=parts))
    assert arcs(old.parse(emptied(conllu(KETTLE))).text) == arcs(conllu(KETTLE))
    with pytest.raises(InputError, match="Build it again"):
        old.parse("The kettle hums\n")


def test_a_grammar_with_no_model_says_so():
    with pytest.raises(InputError, match="needs the contrast model"):
        as_grammar(learned(TREES)).parse("The kettle hums\n")
