import subprocess
import sys
from pathlib import Path

import pytest
from udapi.core.document import Document

from tests.support.trees import PARSE, TREEBANK, rows, with_mistakes
from treeproof_client import TreeproofWarning
from treeproof_client.udapi import Check


def run(text, **settings):
    document = Document()
    document.from_conllu_string(text)
    Check(**settings).run(document)
    return document


def test_a_suspect_gets_a_bug_code_beside_others_and_the_marks_of_check(place, client):
    text = PARSE.read_text().replace("\t3\tnmod\t_\t", "\t3\tnmod\t_\tBug=own|")
    [node] = [node for node in run(text, **place, reasons=1).nodes if node.misc["Bug"]]
    marked = client.mark(text, grammar="example", reasons=True).to_token_lists()[1][7]["misc"]
    assert dict(node.misc) == marked | {"Bug": "own,treeproof-label"}


def test_a_rerun_takes_the_marks_off_a_word_that_has_been_put_right(place):
    marked = run(PARSE.read_text(), **place).to_conllu_string()
    corrected = marked.replace("\t3\tnmod\t", "\t3\tobl\t")
    assert "treeproof" in corrected
    assert "treeproof" not in run(corrected, **place).to_conllu_string().lower()


def test_repairs_are_those_of_the_server_with_deps_in_step(place, client):
    sentences = rows(with_mistakes(TREEBANK.read_text()))[:60]
    lines = (["\t".join([*r[:8], f"{r[6]}:{r[7]}", "_"]) for r in words] for words in sentences)
    text = "".join("\n".join(each) + "\n\n" for each in lines)
    document, expected = run(text, **place, repair="true"), client.repair(text, grammar="example")
    ours, theirs = (
        [row[6:9] for words in rows(each) for row in words]
        for each in (document.to_conllu_string(), expected.text)
    )
    assert ours == theirs
    assert sum(bool(n.misc["TreeproofOldDeprel"]) for n in document.nodes) == expected.changed > 5


def test_an_enhanced_edge_that_a_repair_cannot_follow_is_marked_and_warned_of(place):
    text = PARSE.read_text().replace("\t3\tnmod\t_", "\t3\tnmod\t3:nmod:with")
    with pytest.warns(TreeproofWarning, match="enhanced edges"):
        [node] = [n for n in run(text, **place, repair=1).nodes if n.misc["TreeproofCheckDeps"]]
    assert (node.deprel, node.raw_deps) == ("obl", "3:nmod:with")


@pytest.mark.parametrize("repair", [0, 1])
def test_an_empty_tree_does_not_shift_the_results_of_the_others(place, repair):
    empty = "# sent_id = empty\n1\t_\t_\t_\t_\t_\t0\t_\t_\tEmpty=Yes\n\n"
    document = run(empty + PARSE.read_text(), **place, repair=repair)
    assert [node.form for node in document.nodes if "Treeproof" in str(node.misc)] == ["spoon"]


def test_a_threshold_chooses_the_suspects(place):
    assert all(n.misc["Bug"] for n in run(PARSE.read_text(), **place, threshold="1.0").nodes)


def test_udapy_finds_the_block_and_its_viewer_shows_just_the_marked_tree(server):
    udapy = [Path(sys.executable).with_name("udapy"), "-q", "read.Conllu", f"files={PARSE}"]
    udapy += [".treeproof_client.udapi.Check", f"server={server.url}", "grammar=example"]
    shown = subprocess.check_output([*udapy, "write.TextModeTrees", "marked_only=1"], text=True)
    assert (shown.count("sent_id"), "parse-2" in shown) == (1, True)


def test_a_switch_that_is_neither_on_nor_off_is_refused():
    with pytest.raises(ValueError, match="1 or 0"):
        Check(grammar="en", repair="perhaps")
