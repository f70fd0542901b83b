"""The formats of shared tasks and of particular parsers."""

import json
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import FIELD, KETTLE, batches, conllu, rows, sentences, trees
from treeproof.errors import InputError
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.writer import Writer

BIRDS = [("Birds", 2, "nsubj"), ("sing", 0, "root")]
EXPECTED = {
    "conll2008.conll": [
        [
            *(("We", 2, "SBJ"), ("want", 0, "ROOT"), ("to", 2, "OPRD")),
            *(("start", 3, "IM"), ("swimming", 4, "OPRD")),
        ]
    ],
    "malt-tab.tab": [
        [("Birds", 2, "SUB"), ("sing", 0, "ROOT"), (".", 2, "P")],
        [("We", 2, "SUB"), ("swim", 0, "ROOT")],
    ],
    "propbank-columns.conllu": [
        BIRDS,
        [("We", 2, "nsubj"), ("want", 0, "root"), ("to", 4, "mark"), ("swim", 2, "xcomp")],
        [("Good", 2, "amod"), ("morning", 0, "root")],
    ],
    "typed-dependencies.txt": [[("The", 2, "det"), ("dog", 3, "nsubj"), ("barked", 0, "root")]],
    "stanza.json": [BIRDS],
    "spacy.json": [[BIRDS[0], ("sing", 0, "ROOT")]],
}


def arcs(text):
    return [[*zip(s.forms, s.heads, s.deprels, strict=True)] for s in sentences(text)]


def remarks(text):
    return [each for batch in batches(text) for each in batch.problems + batch.warnings]


def written(text):
    writer = Writer()
    return b"".join(writer.write(batch, []) for batch in batches(text)).decode()


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_each_format_is_read_however_it_was_saved(name, encoding, newline):
    content = (FIELD / name).read_text().replace("\n", newline).encode(encoding)
    assert (arcs(content), remarks(content)) == (EXPECTED[name], [])
    assert arcs(written((FIELD / name).read_text())) == EXPECTED[name]


def test_the_columns_of_predicates_are_written_back():
    text = (FIELD / "propbank-columns.conllu").read_text()
    assert written(text) == text
    [problem] = remarks(text.replace("mark\t_\t_\t_\t_\t_", "mark\t_\t_\t_"))
    assert (problem.line, problem.code) == (6, "skipped_sentence")


def test_a_later_sentence_may_have_more_predicates():
    first, second, _ = (FIELD / "propbank-columns.conllu").read_text().split("\n\n", 2)
    assert len(arcs(f"{first}\n\n" * 100 + second)) == 101


def test_conll_2008_and_2009_are_told_apart_by_their_labels():
    of_2008 = "1 Birds _ NNS NNS Birds _ NNS 2 nsubj _ A0\n2 sing _ V V sing _ V 0 root sing.01 _\n"
    of_2009 = "1 Birds _ _ NNS _ N=P _ 2 - nsubj _ _ _\n2 sing _ _ VBP _ T=P _ 0 - root _ _ _\n"
    assert arcs(of_2008) == arcs(of_2009) == [BIRDS]


def test_conll_2008_gives_the_split_words_and_needs_no_predicates():
    text = (
        "1 Rome-based rome-based JJ JJ Rome rome NNP 3 HMOD\n"
        "2 _ _ _ _ - - HYPH 1 HYPH\n"
        "3 _ _ _ _ based base VBN 0 ROOT\n"
    )
    [sentence] = sentences(text.replace(" ", "\t"))
    assert (sentence.forms, sentence.xpos) == (["Rome", "-", "based"], ["NNP", "HYPH", "VBN"])


@given(st.lists(trees(), min_size=1, max_size=4), st.sampled_from(["\t", " "]), st.randoms())
def test_any_trees_survive_malt_tab_and_typed_dependencies(written_trees, gap, chance):
    text = conllu(*written_trees)
    malt = [[gap.join([r[1], r[3], r[6], r[7]]) for r in words] for words in rows(text)]
    typed = [
        [f"{r[7]}({'ROOT' if r[6] == '0' else 'w' + r[6]}-{r[6]}, {r[1]}-{r[0]})" for r in words]
        for words in rows(text)
    ]
    for lines in typed:
        chance.shuffle(lines)
    for each in malt, typed:
        assert arcs("\n\n".join(map("\n".join, each))) == arcs(text)


@pytest.mark.parametrize(
    ("broken", "line", "cause"),
    [
        ("We\tPRP\t2\tSUB\nswim\tVBP\t0\n", 9, "3 columns, expected 4"),
        ("We\tPRP\t7\tSUB\nswim\tVBP\t0\tROOT\n", 8, "head 7"),
        ("We\tPRP\t2\tSUB\nswim\tVBP\t0\tROOT\n" * 2, 8, "blank line"),
        ("Sing\tVB\t-1\tROOT\nsongs\tNNS\t0\tOBJ\n", 8, "count from 0"),
    ],
)
def test_a_broken_sentence_of_malt_tab_costs_only_itself(broken, line, cause):
    text = (FIELD / "malt-tab.tab").read_text() + broken
    [problem] = remarks(text)
    assert (len(arcs(text)), problem.line, problem.index) == (2, line, 2)
    assert cause in problem.message
    assert all(written(text).count(word) == text.count(word) for word in ("We", "swim", "songs"))


def test_four_columns_that_start_with_an_id_are_not_malt_tab():
    with pytest.raises(InputError, match="too few columns"):
        batches("1\tBirds\t2\tnsubj\n2\tsing\t0\troot\n")


def test_a_word_that_is_collapsed_into_a_label_is_named():
    text = "nsubj(live-2, We-1)\nroot(ROOT-0, live-2)\nprep_in(live-2, Rome-4)\n"
    assert arcs(text) == [[("We", 2, "nsubj"), ("live", 0, "root"), ("Rome", 2, "prep_in")]]
    assert '"in" before "Rome"' in remarks(text)[0].message


def test_of_several_heads_the_basic_one_is_read_and_that_is_said():
    text = (
        "(ROOT\n  (S (NP (PRP We)) (VP (VBP buy))))\n\n"
        "nsubj(buy-2, We-1)\nnsubj(sell-4, We-1)\nroot(ROOT-0, buy-2)\ncc(buy-2, and-3)\n"
        "conj(buy-2, sell-4)\ndobj(buy-2, 1,000-5)\ndobj(buy-2, x-rays-6)\n"
        "conj(1,000-5, x-rays-6)\n"
    )
    [sentence] = sentences(text)
    assert (sentence.heads, sentence.forms[4:]) == ([2, 0, 2, 2, 2, 5], ["1,000", "x-rays"])
    assert [each.code for each in remarks(text)] == ["text_outside_trees", "several_heads"]


@pytest.mark.parametrize("stray", ["#text=f(x-1, y-2)\n", "nsubj(sing-2, Birds-1)\n\n"])
def test_a_line_like_an_arc_does_not_hide_conll(stray):
    assert arcs(stray + conllu(KETTLE)) == arcs(conllu(KETTLE))


def test_typed_dependencies_need_no_line_for_the_root_but_a_blank_one_between_sentences():
    assert arcs("nsubj(sing-2, Birds-1)\n") == [BIRDS]
    with pytest.raises(InputError, match='both "sing" and "swim"'):
        batches("nsubj(sing-2, Birds-1)\nnsubj(swim-2, We-1)\n")
    assert "has no root" in remarks("nsubj(sing-2, Birds-1)\n\nroot(ROOT-0, sing-2)\n")[0].message


def test_stanza_keeps_its_multiword_tokens_and_empty_nodes():
    words = [
        {"id": [1, 2], "text": "zum"},
        {"id": 1, "text": "zu", "head": 2, "deprel": "case", "start_char": 0},
        {"id": 2, "text": "dem", "head": 0, "deprel": "root", "feats": "Case=Dat"},
        {"id": [2, 1], "text": "ist"},
    ]
    lines = written(json.dumps([words])).split("\n")
    assert [line.split("\t")[0] for line in lines[:4]] == ["1-2", "1", "2", "2.1"]
    assert sentences(json.dumps([words]))[0].feats == ["_", "Case=Dat"]


@pytest.mark.parametrize("join", [json.dumps, lambda each: "\n".join(map(json.dumps, each))])
def test_spacy_s_documents_lose_their_spaces_and_count_within_each_sentence(join):
    cells = [(0, 2, 0, "ROOT"), (2, 3, 0, "dep"), (3, 5, 3, "nsubj"), (6, 9, 3, "ROOT")]
    tokens = [dict(zip(("start", "end", "head", "dep"), each, strict=True)) for each in cells]
    spans = [{"start": 0, "end": 3}, {"start": 3, "end": 9}]
    document = {"text": "Go\nWe ran", "sents": spans, "tokens": tokens}
    expected = [[("Go", 0, "ROOT")], [("We", 2, "nsubj"), ("ran", 0, "ROOT")]]
    assert arcs(join([document, document])) == expected * 2
    with pytest.raises(InputError, match="does not fit"):
        batches(join([document | {"text": "Go"}]))


@pytest.mark.parametrize(
    "line",
    ["The mill stood by the river, and " * 8, "12 " + "In the mill " * 20],
    ids=["prose", "verses"],
)
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_plain_text_is_refused_from_its_start(line, gap):
    chunk = (line + gap).encode() * 1000
    chunks = iter([chunk] * 20)
    tracemalloc.start()
    with pytest.raises(InputError, match="not a dependency parse"):
        list(read(chunks))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (peak < 16 << 20, len([*chunks]) > 15) == (True, True)


@pytest.mark.parametrize("form", ["_", "____", "_'_"])
@pytest.mark.parametrize("gap", ["\t", " "])
def test_masked_text_gets_one_warning(form, gap):
    masked = conllu(f"{form}/DET/2/det {form}/NOUN/3/nsubj {form}/VERB/0/root ./PUNCT/3/punct")
    text = (conllu(KETTLE) + masked * 2).replace("\t", gap)
    assert [(each.code, each.line) for each in remarks(text)] == [("masked_text", 6)]


@pytest.mark.parametrize("text", [" Birds sing", "Bi\u0308rds sing", "Birds sings"])
def test_spacy_s_offsets_must_still_cover_the_text(text):
    document = json.loads((FIELD / "spacy.json").read_text())
    with pytest.raises(InputError, match="does not fit"):
        batches(json.dumps(document | {"text": text}))
