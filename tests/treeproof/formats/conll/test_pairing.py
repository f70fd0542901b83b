import io
import random

import pytest
from udtools import udeval

from tests.support.trees import KETTLE, OTTERS, TREEBANK, batches, conllu
from treeproof.errors import InputError
from treeproof.evaluation.figures import evaluate
from treeproof.formats.conll.pairing.pairs import pair_up


def paired(parse, gold):
    return pair_up(batches(parse), batches(gold))


def arcs(pairing):
    return [[*zip(p.gold.heads, p.gold.deprels, strict=True)] for p in pairing.pairs]


def tokenised(text, chance):
    """Cut a text into sentences, tokens and words at random, and give it shallow trees."""
    lines, start = [], 0
    while start < len(text):
        rows, words = [], 0
        while start < len(text) and not (words > 3 and chance.random() < 0.4):
            token = text[start : (start := start + chance.choice([1, 1, 1, 2, 2, 3]))]
            if chance.random() < 0.25:
                parts = chance.choices("aAb", k=chance.choice([2, 3]))
                rows.append((f"{words + 1}-{words + len(parts)}", token))
            else:
                parts = [" ".join(token) if chance.random() < 0.1 else token]
            rows += enumerate(parts, words + 1)
            words += len(parts)
        for id, form in rows:
            head = (
                "_" if isinstance(id, str) else id - 1 if chance.random() < 0.8 else min(id - 1, 1)
            )
            label = "_" if isinstance(id, str) else chance.choice(["obj", "obj:x", "obj", "obl"])
            lines.append(f"{id}\t{form}\t_\tX\t_\t_\t{head}\t{label}\t_\t_\n")
        lines.append("\n")
    return "".join(lines)


def official(parse, gold):
    scores = udeval.evaluate(*(udeval.load_conllu(io.StringIO(t), "", {}) for t in (gold, parse)))
    words = scores["Words"]
    unaligned = words.system_total - words.correct, words.gold_total - words.correct
    return [100 * scores["LAS"].f1, 100 * scores["UAS"].f1, *unaligned]


def ours(parse, gold):
    result = evaluate(paired(parse, gold), [])
    return [result["las"], result["uas"], *result["unaligned"].values()]


@pytest.mark.parametrize("seed", range(5))
def test_any_two_tokenisations_get_the_official_scores(seed):
    chance = random.Random(seed)
    for _ in range(100):
        text = "".join(chance.choices("ab", k=chance.randint(1, 40)))
        parse, gold = tokenised(text, chance), tokenised(text, chance)
        assert ours(parse, gold) == pytest.approx(official(parse, gold), abs=1e-3)


def test_a_split_word_and_its_dependents_are_unaligned():
    gold = conllu("big/ADJ/2/amod sea-otters/NOUN/3/nsubj swim/VERB/0/root")
    parse = conllu("big/ADJ/3/amod sea-/NOUN/3/compound otters/NOUN/4/nsubj swim/VERB/0/root")
    pairing = paired(parse, gold)
    assert arcs(pairing) == [
        [(0, "unaligned:amod"), (0, "unaligned"), (0, "unaligned"), (0, "root")]
    ]
    assert pairing.unaligned == (2, 1)
    assert ours(parse, gold)[:2] == pytest.approx([200 / 7, 200 / 7], abs=1e-3)


def test_a_head_in_another_sentence_is_an_error_even_for_a_root():
    gold = conllu("stop/VERB/0/root now/ADV/1/advmod")
    parse = conllu("stop/VERB/0/root", "now/ADV/0/root")
    assert ours(parse, gold) == [50, 50, 0, 0]


def test_the_same_words_are_paired_although_only_one_file_has_their_token():
    words = conllu("de/ADP/2/case o/DET/0/root")
    assert arcs(paired(words, "1-2\tdo" + "\t_" * 8 + f"\n{words}")) == [[(2, "case"), (0, "root")]]


def test_a_broken_sentence_takes_only_its_passage_with_it():
    gold = conllu("a/X/0/root b/X/1/obj c/X/1/obj", OTTERS)
    parse = conllu("a/X/0/root", "b/X/2/obj c/X/1/obj", OTTERS)
    assert [pair.parsed.forms[0] for pair in paired(parse, gold).pairs] == ["Otters"]


def test_a_broken_sentence_that_has_lost_its_end_is_left_out():
    parse = conllu("Otters/NOUN/9/nsubj", KETTLE)
    [pair] = paired(parse, conllu(OTTERS, KETTLE)).pairs
    assert pair.parsed.forms == pair.gold.forms != ["Otters"]


def test_other_text_is_refused_at_its_word_although_the_sentences_differ():
    gold = conllu("a/X/0/root b/X/1/obj c/X/1/obj d/X/1/obj")
    with pytest.raises(InputError, match=r'word 2 of sentence 2: the parse has "x".* has "d"'):
        paired(conllu("ab/X/0/root", "c/X/0/root x/X/1/obj"), gold)


def test_a_treebank_pairs_with_itself():
    pairing = paired(TREEBANK.read_text(), TREEBANK.read_text())
    assert pairing.unaligned == (0, 0)
    assert all(pair.parsed.heads == pair.gold.heads for pair in pairing.pairs)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace("2\tkettle\t_\tNOUN\t_\t_\t3\tnsubj\t_\t_\n", ""),
        lambda text: text.replace("kettle\t_\t", "kettle _ "),
        lambda text: text.replace(conllu(KETTLE), conllu(KETTLE).replace("\t", " ")),
    ],
)
def test_the_files_come_back_into_step_after_a_broken_sentence(damage):
    later = conllu(*(f"{word}/X/0/root" for word in ("one", "two", "three")))
    split = conllu(OTTERS) * 3 + conllu(KETTLE, "again/X/0/root") + later
    joined = conllu(OTTERS) * 3 + conllu(f"{KETTLE} again/X/3/advmod") + later
    for sides in (damage(split), joined), (joined, damage(split)):
        firsts = [pair.parsed.forms[0] for pair in paired(*sides).pairs]
        assert firsts == ["Otters"] * 3 + ["one", "two", "three"]


def test_files_that_never_come_back_into_step_are_refused_at_the_broken_sentence():
    with pytest.raises(InputError, match="line 5: This sentence is broken"):
        paired(conllu(OTTERS, "a/X/9/obj", *[KETTLE] * 20), conllu(*[OTTERS] * 22))


def test_an_endless_chain_of_multiword_tokens_is_refused():
    def chain(first):
        tokens = [first, *["aa"] * 100, "a" * (3 - len(first))]
        words = conllu("a/X/0/root a/X/1/obj")
        return "".join(f"1-2\t{token}" + "\t_" * 8 + f"\n{words}" for token in tokens)

    with pytest.raises(InputError, match="overlap for over 50 words"):
        paired(chain("a").replace("\ta\t_\tX", "\tb\t_\tX"), chain("aa"))
