import pytest

from tests.support.trees import INPUTS, KETTLE, OTTERS, batches, conllu, rows
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.writer import Writer

WITH_MISC = [
    "bom.conllu",
    "comment-between-words.conllu",
    "crlf.conllu",
    "cycle.conllu",
    "empty-node-8-1.conllu",
    "form-with-space.conllu",
    "multiword-token.conllu",
    "spaces-aligned.conllu",
    "spreadsheet-quoted-cells.tsv",
    "utf16-windows.conllu",
]


def rewritten(data, change):
    batch = convert(*batches(data), to_conllu=False, with_misc=True)
    editors = [SentenceEditor(sentence) for sentence in batch.sentences]
    for editor in editors:
        change(editor)
    return Writer().write(batch, editors)


def marked(data, value="1"):
    return rewritten(data, lambda editor: editor.mark(1, {"Score": value}))


@pytest.mark.parametrize("name", WITH_MISC)
def test_marks_are_replaced_on_a_rerun_and_can_be_stripped(name):
    data = (INPUTS / name).read_bytes()
    assert marked(data) != data
    assert marked(marked(data, "2")) == marked(data)
    assert rewritten(marked(data), SentenceEditor.strip) == data


def test_other_keys_stay_byte_for_byte_and_values_are_escaped():
    text = conllu("a/X/0/root/_/b=1||Odd|A=\\s")
    assert rows(marked(text, "x|y z").decode())[0][0][9] == r"b=1||Odd|A=\s|TreeproofScore=x\py\sz"


def test_a_format_without_misc_becomes_conllu_and_loses_no_column():
    written = marked("1\tRome\tRome\tNNP\tCITY\t0\tROOT\n\n").decode()
    assert written == "1\tRome\tRome\t_\tNNP\t_\t0\tROOT\t_\tNER=CITY|TreeproofScore=1\n\n"


def test_conllu_plus_gets_a_misc_column():
    written = marked("# global.columns = ID FORM HEAD DEPREL\n1\ta\t0\troot\n\n").decode()
    assert (
        written
        == "# global.columns = ID FORM HEAD DEPREL MISC\n1\ta\t0\troot\tTreeproofScore=1\n\n"
    )


def test_a_broken_sentence_gets_the_misc_column_too():
    written = marked("# global.columns = ID FORM HEAD DEPREL\n1\ta\t9\troot\n\n").decode()
    assert written.split("\n")[1] == "1\ta\t9\troot\t_"


def test_joined_files_stay_apart():
    writer = Writer(joining=True)
    files = conllu(KETTLE).rstrip().encode("utf-16"), conllu(OTTERS).encode()
    assert b"".join(writer.write(*batches(f), []) for f in files).decode() == conllu(KETTLE, OTTERS)


def excerpt_of_last(text):
    batch = convert(*batches(text), to_conllu=True, with_misc=False)
    return Writer(joining=True).excerpt(batch.raw_sentences[-1:]).decode()


def test_an_excerpt_keeps_the_header_of_conllu_plus():
    header = "# global.columns = ID FORM HEAD DEPREL\n"
    assert excerpt_of_last(f"{header}1\ta\t0\tr\n\n1\tb\t0\tr") == f"{header}1\tb\t0\tr\n\n"


def test_an_excerpt_counts_from_one_where_the_ids_ran_on():
    text = conllu("a/X/0/root b/X/0/root/0:root c/X/2/dep/2:dep").replace("_\n2", "_\n\n2")
    assert excerpt_of_last(text) == conllu("b/X/0/root/0:root c/X/1/dep/1:dep")
