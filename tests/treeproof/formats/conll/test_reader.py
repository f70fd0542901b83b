import bz2
import csv
import gzip
import io
import json
import lzma
from unittest import mock

import conllu as oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.trees import KETTLE, OTTERS, TREEBANK, batches, conllu, sentences, trees
from treeproof.errors import InputError
from treeproof.formats.conll.fast_path import FastReader, LazyRawSentence
from treeproof.formats.conll.reader import Upload, read, read_uploads
from treeproof.formats.conll.writer import Writer
from treeproof.formats.decoding import unpack

ODD = 'Süße/ADJ/3/amod "/PUNCT/3/punct #1/NOUN/0/root ,/PUNCT/3/punct _/SYM/3/dep'
CLEAN = "".join(f"# sent_id = s{n}\n{conllu(s)}" for n, s in enumerate([KETTLE, ODD, OTTERS]))


def arcs(found):
    return [list(zip(s.forms, s.tags("upos"), s.heads, s.deprels, strict=True)) for s in found]


def spreadsheet(text, delimiter, quoting=csv.QUOTE_MINIMAL):
    saved = io.StringIO()
    cells = [[*line.split("\t"), *[""] * 9][:10] for line in text.splitlines()]
    csv.writer(saved, delimiter=delimiter, quoting=quoting).writerows(cells)
    return saved.getvalue()


def columns(text, *order):
    def line(cells):
        return "\t".join("_" if n is None else cells[n] for n in order) if cells[1:] else cells[0]

    return "\n".join(line(each.split("\t")) for each in text.split("\n"))


SAVED = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "BOM": "\ufeff" + CLEAN,
    "joined files with BOMs": CLEAN.replace("# sent_id", "\ufeff# sent_id"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "no final line feed": CLEAN.rstrip(),
    "no blank lines": CLEAN.replace("\n\n", "\n"),
    "double spaced": CLEAN.replace("\n", "\n\n"),
    "spaces on blank lines": CLEAN.replace("\n\n", "\n \t\n"),
    "trailing spaces": CLEAN.replace("\n", " \n"),
    "trailing tabs": CLEAN.replace("\n", "\t\n"),
    "padded cells": CLEAN.replace("\t", " \t"),
    "spaces for tabs": CLEAN.replace("\t", "    "),
    "empty cells": CLEAN.replace("\t_\t_\n", "\t\t\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "CSV": spreadsheet(CLEAN, ","),
    "CSV with semicolons": spreadsheet(CLEAN, ";"),
    "TSV from a spreadsheet": spreadsheet(CLEAN, "\t"),
    "all cells quoted": spreadsheet(CLEAN, "\t", csv.QUOTE_ALL),
    "CoNLL-X": columns(CLEAN, *range(8), 6, 7),
    "eight columns": columns(CLEAN, *range(8)),
    "CoreNLP": columns(CLEAN, 0, 1, 2, 3, None, 6, 7),
    "CoNLL 2009": columns(CLEAN, 0, 1, 2, 2, 3, 3, 5, 5, 6, 6, 7, 7, None, None),
    "CoNLL 2009, predicted only": columns(
        CLEAN, 0, 1, None, 2, None, 3, None, 5, None, 6, None, 7, None, None
    ),
    "Plus": "# global.columns = ID DEPREL HEAD FORM UPOS\n" + columns(CLEAN, 0, 7, 6, 1, 3),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one_and_is_written_back_whole(saved):
    data = saved if isinstance(saved, bytes) else saved.encode()
    [batch] = batches(data)
    assert arcs(batch.sentences) == [
        [(word["form"], word["upos"], word["head"], word["deprel"]) for word in tokens]
        for tokens in oracle.parse(CLEAN)
    ]
    assert batch.problems == []
    assert Writer().write(batch, []) == data


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_unpacked_unless_it_is_cut_short(compress):
    data = compress(CLEAN.encode())
    assert b"".join(unpack(io.BytesIO(data))) == CLEAN.encode()
    with pytest.raises(InputError, match="damaged or cut short"):
        list(unpack(io.BytesIO(data[:-10])))


def test_the_example_treebank_reads_as_conllu_reads_it():
    text = TREEBANK.read_text()
    assert [(s.sent_id, list(s.lemmas), list(s.heads)) for s in sentences(text)] == [
        (tokens.metadata["sent_id"], [w["lemma"] for w in words], [w["head"] for w in words])
        for tokens in oracle.parse(text)
        if (words := tokens.filter(id=lambda id: isinstance(id, int)))
    ]


@pytest.mark.parametrize("space", ["\u00a0", "\u2028", "\x85", "\x0c", "\u3000", " "])
def test_a_word_may_hold_any_space(space):
    [sentence] = sentences(conllu(OTTERS).replace("Otters", f"Sea{space}otters"))
    assert sentence.forms[0] == f"Sea{space}otters"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\t3\tnsubj", "\t3nsubj", 2, "run together"),
        ("\t3\tnsubj", "\t9\tnsubj", 2, "head 9 in a sentence of 4 words"),
        ("\t3\tnsubj", "\t1\tnsubj", 1, "a cycle"),
        ("\t3\tnsubj", "\t2\tnsubj", 2, "its own head"),
        ("\t3\tnsubj", "\t_\tnsubj", 2, "no head"),
        ("\t3\tnsubj", "\t٣\tnsubj", 2, "not a word's id"),
        ("2\tkettle", "3\tkettle", 2, "Word 3 stands where word 2 should"),
        ("2\tkettle", "2-Mar\tkettle", 2, "into a date"),
        ("kettle", "ket\ttle", 2, "holds a tab"),
        ("kettle", "ket\ntle", 2, "line break inside a cell"),
    ],
)
def test_a_broken_sentence_is_reported_and_costs_no_other(old, new, line, cause):
    [batch] = batches(conllu(OTTERS) + conllu(KETTLE).replace(old, new) + conllu(OTTERS))
    [problem] = batch.problems
    assert (problem.line, cause in problem.message) == (4 + line, True), problem
    assert [sentence.forms[0] for sentence in batch.sentences] == ["Otters", "Otters"]


def test_a_sentence_past_the_limit_is_a_problem_and_one_at_the_limit_is_not():
    text = conllu(*("w/V/0/root " + "w/N/1/a " * more for more in (1000, 999)))
    assert [len(sentence) for sentence in sentences(text)] == [1000]
    [problem] = [problem for batch in batches(text) for problem in batch.problems]
    assert "1,001 words, past the limit of 1,000" in problem.message


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"# only a comment\n", "only comments"),
        (b"The kettle hums.\n", "plain text"),
        (b"(S (NP (NN Snow)) (VP (VBZ melts)))\n", "bracketed Penn trees"),
        (b"<html><body>Not found</body></html>", "web page"),
        (CLEAN.replace("\n", "").encode(), "lost its line ends"),
        (conllu("a/X/0/root b/X/1/dep").replace("\n", "").encode(), "lost its line ends"),
        (b"PK\x03\x04rest", "zip archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS pointer"),
        (CLEAN.encode("latin-1"), "line 8: The text is not UTF-8"),
        (b'{"sentences": [\n{]}', "line 2: The input starts like JSON"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"sentences": [{"words": [{"form": "a"}]}]}', r"sentences\[0\].words\[0\] needs"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_parse_is_refused_by_name(data, cause):
    with pytest.raises(InputError, match=cause):
        batches(data)


def test_an_encoding_can_be_named():
    assert sentences(CLEAN.encode("latin-1"), encoding="latin-1")[1].forms[0] == "Süße"


def test_utf8_is_not_misread_because_another_encoding_is_named():
    [batch] = batches(CLEAN, encoding="latin-1")
    assert (batch.sentences[1].forms[0], len(batch.warnings)) == ("Süße", 1)


@pytest.mark.parametrize("copies", [1, 3000])
def test_a_stray_byte_in_utf8_costs_only_its_sentence(copies):
    data = CLEAN.encode() * copies + conllu("café/X/0/root").encode("latin-1") + CLEAN.encode()
    found, writer = list(read(unpack(io.BytesIO(data)))), Writer()
    [problem] = [problem for batch in found for problem in batch.problems]
    assert (problem.line, "0xE9" in problem.message) == (CLEAN.count("\n") * copies + 1, True)
    assert b"".join(writer.write(batch, []) for batch in found) == data


def test_a_line_break_in_a_comment_leaves_the_sentence_whole():
    [batch] = batches(f"# sent_id = s\n# text = Otters\nstack pebbles\n{conllu(OTTERS)}")
    assert ([(s.sent_id, s.line) for s in batch.sentences], batch.problems) == ([("s", 1)], [])


def test_an_empty_file_among_others_gets_a_warning():
    empty, full = Upload([b""], "empty"), Upload([CLEAN.encode()], "full")
    found = list(read_uploads([empty, full]))
    assert [warning.file for batch in found for warning in batch.warnings] == ["empty"]
    with pytest.raises(InputError, match="empty: No sentences"):
        list(read_uploads([empty, empty]))


def test_json_sentences_read_like_conllu():
    names = ("form", "upos", "head", "deprel")
    listed = [
        {"words": [dict(zip(names, word, strict=True)) for word in words]}
        for words in arcs(sentences(CLEAN))
    ]
    assert arcs(sentences(json.dumps({"sentences": listed}))) == arcs(sentences(CLEAN))


def summary(found):
    sentences_ = [
        (s.line, s.sent_id, [*s.offsets], s.lemmas, s.xpos, s.feats, s.misc, arcs([s]))
        for batch in found
        for s in batch.sentences
    ]
    raw_sentences = [
        (p.line, p.lines, p.offsets, p.comments) for b in found for p in b.raw_sentences
    ]
    return sentences_, raw_sentences, [remark for b in found for remark in b.problems + b.warnings]


@given(st.lists(trees(), min_size=1, max_size=6), st.integers(1, 40))
def test_the_size_of_chunks_does_not_change_what_is_read(drawn, size):
    data = "".join(f"# sent_id = é{n}\n{conllu(tree)}" for n, tree in enumerate(drawn)).encode()
    chunks = [data[:60], *(data[start : start + size] for start in range(60, len(data), size))]
    assert summary(batches(data)) == summary(list(read(chunks)))


RANGE, EMPTY_NODE = "1-2\tab" + "\t_" * 8, "2.1\tc" + "\t_" * 8
TIDY = CLEAN + f"# text = a b\n{RANGE}\n" + conllu(OTTERS).replace("\n3", f"\n{EMPTY_NODE}\n3")
SLIPS = st.integers(0, len(TIDY)), st.integers(0, 3), st.text('\t\n\r #"-._019a\ufeff', max_size=3)


@settings(max_examples=800)
@given(*SLIPS, st.sampled_from(["\n", "\r\n"]))
def test_the_shortcut_reads_as_the_general_reader_does(place, removed, typed, newline):
    text = (TIDY[:place] + typed + TIDY[place + removed :] + CLEAN).replace("\n", newline)
    with mock.patch.object(FastReader, "read", return_value=None):
        general = batches(text)
    assert summary(batches(text)) == summary(general)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_shortcut_takes_ranges_and_empty_nodes_too(newline):
    assert isinstance(sentences(TIDY.replace("\n", newline))[-1].raw, LazyRawSentence)


@settings(max_examples=400)
@given(st.integers(0, len(CLEAN)), st.integers(0, 3), st.text('\t\n\r #"-._019a\ufeff', max_size=3))
def test_any_slip_is_read_or_reported_and_no_byte_is_lost(place, removed, typed):
    data = (CLEAN[:place] + typed + CLEAN[place + removed :] + conllu(KETTLE, OTTERS)).encode()
    [batch] = batches(data)
    assert Writer().write(batch, []) == data
    assert arcs(batch.sentences)[-1] == arcs(sentences(conllu(OTTERS)))[0]
    assert len(batch.sentences) + len(batch.problems) >= 4
