"""The shipped packs, and what a pack's writer is told of a fault."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.parallel import parse_of, upload, words_of
from tests.support.trees import ROOT, is_tree, trees
from treeproof.errors import InputError, LaterFormatError
from treeproof.projection.rules.files import pack_text
from treeproof.projection.rules.loading import load, shipped
from treeproof.projection.rules.pack import Pack
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.projection.rules.self_test import failures
from treeproof.projection.settings import PACKS

GERMAN = (ROOT / "examples/german.toml").read_text()
TAGS = "NOUN VERB ADJ ADP AUX PART PUNCT NUM CCONJ PRON odd".split()
LABELS = "conj flat fixed nsubj xcomp case punct root".split()


@pytest.mark.parametrize("name", PACKS)
def test_every_shipped_rule_does_what_its_example_shows(name):
    assert len(shipped(name).own) > 30
    assert [*failures(shipped(name))] == []


@pytest.mark.parametrize(
    ("words", "before", "after"),
    [
        (
            "Chcieli/VERB by/AUX śmy/AUX spać/VERB/VerbForm=Inf",
            "0:root 4:aux 4:nsubj 1:ccomp",
            "0:root 1:aux:cnd 1:aux:clitic 1:xcomp",
        ),
        (
            "Nie/PART boi/VERB się/PRON dwóch/NUM psów/NOUN/Case=Gen",
            "3:det 0:root 2:obj 2:obj 4:nmod",
            "2:advmod:neg 0:root 2:expl:pv 5:nummod 2:obj",
        ),
    ],
)
def test_the_polish_rules_work_together_on_the_papers_cases(words, before, after):
    assert RuleSet(shipped("pl")).apply(words_of(words), parse_of(before)) == parse_of(after)


@given(trees(TAGS, LABELS, longest=9), st.sampled_from(PACKS), st.data())
def test_no_rule_breaks_a_tree(tree, pack, data):
    cells = [word.split("/") for word in tree.split()]
    forms = st.sampled_from('w się nie by śmy z powodu , " ( )'.split())
    words = words_of(" ".join(f"{data.draw(forms)}/{row[1]}" for row in cells))
    parse = parse_of(" ".join(f"{row[2]}:{row[3]}" for row in cells))
    result = RuleSet(shipped(pack)).apply(words, parse)
    assert is_tree(result.heads)
    assert [label == "root" for label in result.labels] == [not head for head in result.heads]


def test_a_word_with_a_foreign_tag_keeps_its_projected_label():
    parse = parse_of("2:nsubj 0:root")
    assert RuleSet(shipped("ud")).apply(words_of("Pada/subst śnieg/fin"), parse) == parse


def test_a_word_that_no_rule_labels_is_dep():
    found = RuleSet(Pack("none", [])).apply(words_of("a/X b/X"), parse_of("2:obj 0:root"))
    assert found == parse_of("2:dep 0:root")


def test_a_pack_puts_its_rules_first_and_replaces_or_leaves_out_inherited_ones():
    text = GERMAN.replace("dative object", "adverb").replace('"ud"', '"ud"\nwithout = ["article"]')
    names = [rule.name for rule in load(text, "de").rules]
    inherited = [
        rule.name for rule in shipped("ud").rules if rule.name not in ("adverb", "article")
    ]
    assert names == ["adverb", "zu before an infinitive", *inherited]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("format = 1", "", None, "must begin with"),
        ('"ud"', '"de"', 2, "Choose from ud, pl"),
        ('"ud"', '"ud"\nwithout = ["nothing"]', 3, "No inherited rule"),
        ("[[label]]", "[label]", 4, r"\[\[label\]\]"),
        ('"obl:arg"', "obl:arg", 7, "not valid TOML"),
        pytest.param("within = 1", "within = " + "1" * 5000, None, "too many digits", id="digits"),
        ('"obl:arg"', '"root"', 7, "other than root"),
        ("NOUN PRON", "NOUN PRONOUN", 6, 'Unknown value "PRONOUN"'),
        ("NOUN PRON", "NOUN|PRON", 6, "Unknown value"),
        ("Case = ", "case = ", 6, 'Unknown key "case"'),
        ('Case = "Dat"', 'side = "left"', 6, "compares two words"),
        ("within = 1", "within = 0", 16, "1 or more"),
        ("attach =", "atach =", 16, "Unknown key"),
        ("within = 1", 'agrees = "case"', 16, "not a feature"),
        ("2 mir  PRON", "3 mir  PRON", 8, "is not word 2"),
        ("2 mir  PRON", "2 mir  PPER", 8, 'Unknown value "PPER"'),
        ("-> 3 mark", "-> 2 mark", 18, "after the rule must make a tree"),
        ("zu before an infinitive", "dative object", 14, "Another rule has this name"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load(GERMAN.replace(old, new), "de.toml")
    assert (refusal.value.file, refusal.value.line) == ("de.toml", line)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"Dat"', '"Gen"', "matches no word"),
        ('"obl:arg"', '"iobj"', "became 1 iobj, and the example says 1 obl:arg"),
        (" -> 3 mark", "", "shows no change"),
    ],
)
def test_a_rule_that_does_not_do_as_its_example_says_fails(old, new, cause):
    [failure] = failures(load(GERMAN.replace(old, new), "de.toml"))
    assert cause in failure.message


def test_a_label_rule_that_an_earlier_one_hides_fails():
    again = GERMAN[GERMAN.index("[[label]]") : GERMAN.index("[[correct]]")].replace("dative", "2nd")
    [failure] = failures(load(GERMAN + again, "de.toml"))
    assert 'the earlier rule "dative object" takes its example' in failure.message


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(LaterFormatError, match="Upgrade"):
        load("format = 2\nnew = true", "de.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_pack_from_windows_is_read(encoding):
    assert pack_text(upload(GERMAN.replace("\n", "\r\n").encode(encoding), "de"))[0] == GERMAN
