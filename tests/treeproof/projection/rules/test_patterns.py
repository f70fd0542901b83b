import tomllib

import pytest

from tests.support.parallel import parse_of, words_of
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.patterns import compile_pattern
from treeproof.projection.rules.punctuation import attach_punctuation

WORDS = words_of(
    "Tę/DET/Case=Acc starą/ADJ/Case=Acc,Ins łódź/NOUN/Case=Acc ma/VERB dziadek/NOUN/Case=Nom"
)
PARSE = parse_of("3:det 3:amod 4:obj 0:root 4:nsubj:pass")


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ('form = "TĘ ma"', [1, 4]),
        ('lemma = "ło\u0301dz\u0301"', [3]),
        ('form = "*ą d*"', [2, 5]),
        ('form = "ma*a"', []),
        ('Case = "Ins Nom"', [2, 5]),
        ('not.Case = "*"', [4]),
        ('label = "nsubj"', [5]),
        ('projected = "nsubj:outer det"', [1]),
        ("head = {}", [1, 2, 3, 5]),
        ('grandparent.upos = "VERB"', [1, 2]),
        ('child.upos = "ADJ"', [3]),
        ('sibling.upos = "NOUN"', [3, 5]),
        ('previous.upos = "NOUN"', [4]),
        ("not.next = {}", [5]),
        ('any = [{ upos = "DET" }, { label = "root" }]', [1, 4]),
        ('all = [{ child.upos = "DET" }, { child.upos = "ADJ" }]', [3]),
        ('head.side = "left"', [5]),
        ("head.within = 1", [2, 3, 5]),
        ('sibling.agrees = "Case Number"', [1, 2]),
        ('head.between.upos = "NOUN"', [2, 3, 5]),
        ('next.is = "head"', [2, 3]),
    ],
)
def test_a_pattern_matches_these_words(pattern, words):
    test, tree = compile_pattern(tomllib.loads(pattern), ()), MutableTree(WORDS, PARSE)
    assert [word for word in tree.words if test(tree, word, word)] == words


@pytest.mark.parametrize(
    ("text", "before", "heads"),
    [
        ("Ann , queen , left .", "5:nsubj 1:p 1:appos 1:p 0:root 1:p", [5, 3, 1, 3, 0, 5]),
        ("if asked , go", "2:mark 4:advcl 1:p 0:root", [2, 4, 2, 0]),
        ("「 go now 」 said 。", "5:p 5:ccomp 2:advmod 3:p 0:root 3:p", [2, 5, 2, 2, 0, 5]),
    ],
)
def test_a_mark_goes_to_the_phrase_that_it_sets_off(text, before, heads):
    tree = MutableTree(words_of(" ".join(f"{form}/X" for form in text.split())), parse_of(before))
    attach_punctuation(tree, [word for word in tree.words if tree.label[word] == "p"])
    assert tree.parse().heads == heads
