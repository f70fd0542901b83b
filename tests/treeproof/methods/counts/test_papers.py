"""The worked examples of Dickinson (2010) and of Dickinson and Smith (2017)."""

import pytest

from tests.support.trees import KETTLE, conllu, learned, sentences
from treeproof.errors import InputError
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.counts.lookup import look_up
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings


def heading(*rules):
    """A treebank with these rules, each as the only dependent of a root."""
    trees = []
    for rule in rules:
        label, _, *elements = rule.split()
        head = 2 + next(n for n, element in enumerate(elements) if element.endswith("-H"))
        words = (
            f"w/{e[:-2]}/1/{label}"
            if e.endswith("-H")
            else "w/{1}/{2}/{0}".format(*e.split(":"), head)
            for e in elements
        )
        trees.append(" ".join(["w/X/0/ROOT", *words]))
    return conllu(*trees)


def count(grammar, kind, query):
    return look_up(grammar.counts, kind, query)["count"]


def words(grammar, text, method, **options):
    [result] = GrammarScorer("g", grammar, Options(method=method, **options)).score(sentences(text))
    return result.words


def test_every_word_and_the_virtual_root_head_one_rule():
    grammar = learned(conllu("a/PO/2/SS b/VV/0/ROOT c/AB/2/MA d/AB/2/NA e/AB/2/PL"))
    rules = ["TOP -> ROOT-H ROOT:VV", "ROOT -> SS:PO VV-H MA:AB NA:AB PL:AB", "SS -> PO-H"]
    rules += ["MA -> AB-H", "NA -> AB-H", "PL -> AB-H"]
    assert [count(grammar, "rule", rule) for rule in rules] == [1] * 6
    assert grammar.describe()["types"]["rules"] == 6


def test_a_repeated_dependent_supports_its_subrule_twice():
    assert count(learned(heading("SS -> VN-H ET:PR ET:PR")), "subrule", "SS -> VN-H ET:PR") == 2


def test_whole_rule_blames_the_element_without_which_the_rule_is_common():
    grammar = learned(heading(*(f"+F -> ++:++ SV-H VG:{tag}" for tag in ("BV", "AV", "VV"))))
    _, conjunction, _, adverb = words(grammar, heading("+F -> ++:++ SV-H AA:VV"), "whole-rule")
    assert (conjunction.score, adverb.score) == (3, 0)
    assert (adverb.revision.head, adverb.revision.deprel) == (3, "VG")


def test_a_second_root_has_no_support():
    grammar = learned(conllu("a/AV/0/ROOT", "a/NN/0/ROOT"))
    assert count(grammar, "subrule", "TOP -> ROOT-H ROOT:AV") == 0
    scored = words(grammar, conllu("a/AV/0/ROOT b/NN/0/ROOT"), "whole-rule")
    assert [word.score for word in scored] == [0, 0]


def test_bigrams_blame_only_the_end_of_a_long_rule():
    grammar = learned(heading("TA -> PR-H HD:ID HD:ID", "TA -> PR-H HD:ID HD:ID"))
    parse = heading("TA -> PR-H HD:ID HD:ID IR:IR AN:RO JR:IR")
    assert [word.score for word in words(grammar, parse, "bigram")[2:]] == [4, 2, 0, 0, 0]
    assert [word.score for word in words(grammar, parse, "whole-rule")[2:]] == [0] * 5


def test_a_rule_takes_the_better_of_its_label_and_its_head_tag():
    grammar = learned(heading("OO -> DT:EN VN-H", *["SS -> DT:EN NN-H"] * 3))
    # Three bigrams on each side among rules headed by NN, against one in all among OO rules.
    assert words(grammar, heading("OO -> DT:EN NN-H"), "bigram")[1].score == 6


def test_two_of_four_pairs_with_an_arc_give_a_half():
    grammar = learned(heading(*["PA -> XX:XX HV-H"] * 2, *["PA -> XX:XX OO:HV NN-H"] * 2))
    assert look_up(grammar.counts, "pair", "XX HV")["arcs"] == {"XX-R": 2, "NIL": 2}
    assert words(grammar, heading("PA -> SS:NN XX:XX HV-H OO:VN"), "pos-pair")[2].score == 0.5


def test_moving_a_preposition_to_the_noun_before_it_is_simulated():
    gold = conllu("join/VB/0/root the/DT/3/det board/NN/1/dobj as/IN/1/prep")
    grammar = learned(gold, Settings(simulations=True))
    for ngram in ("det:DT NN-H prep:IN", "START det:DT NN-H prep:IN END"):
        found = look_up(grammar.counts, "ngram", ngram)
        assert (found["count"], found["simulated"]) == (0, 1)
    # It does not hold the word that was moved.
    assert look_up(grammar.counts, "ngram", "START det:DT NN-H")["simulated"] == 0
    parse = gold.replace("1\tprep", "3\tprep")
    scores = {f: words(grammar, parse, "high", formula=f)[3].score for f in ("0", "A", "B", "D")}
    # Five n-grams of three or more hold it, each simulated once: r is a half.
    assert scores == {"0": 0, "A": 0, "B": 2.5, "D": -2.5}


@pytest.mark.parametrize(("method", "score"), [("all", 7), ("high", 5), ("wall", 5.02)])
def test_an_element_adds_up_the_ngrams_that_hold_it(method, score):
    assert words(learned(conllu(KETTLE)), conllu(KETTLE), method)[1].score == score


def test_a_formula_without_simulations_says_how_to_rebuild():
    with pytest.raises(InputError, match=r"formula E needs\. Rebuild it with --simulations"):
        words(learned(conllu(KETTLE)), conllu(KETTLE), "wall", formula="E")
