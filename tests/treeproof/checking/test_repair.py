import pytest

from tests.support.trees import (
    PARSE,
    TREEBANK,
    batches,
    errors,
    is_tree,
    rows,
    with_mistakes,
)
from treeproof.checking.repair import Repair, as_conllu, require_same_scheme
from treeproof.errors import InputError
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options


@pytest.fixture
def scorer(grammar):
    return GrammarScorer("g", grammar, Options())


def repaired(scorer, text, lead=None):
    run = Repair(batches(text), scorer, lead)
    return b"".join(as_conllu(run)).decode(), run


def changed_cells(before, after):
    lines = zip(before.split("\n"), after.split("\n"), strict=True)
    [line] = [new for old, new in lines if old != new]
    return line.rstrip("\r").split("\t")


def test_one_line_changes_with_its_deps_and_records_what_it_was(scorer):
    text = PARSE.read_text().replace("nmod\t_", "nmod\t3:nmod").replace("\n", "\r\n")
    after, run = repaired(scorer, text)
    *cells, misc = changed_cells(text, after)
    assert cells == ["8", "spoon", "spoon", "NOUN", "_", "_", "3", "obl", "3:obl"]
    assert misc.startswith("SpaceAfter=No|TreeproofOldHead=3|TreeproofOldDeprel=nmod|")
    assert (run.changed, run.warnings) == (1, [])


def test_an_edge_that_cannot_be_kept_in_step_is_listed_and_marked(scorer):
    text = PARSE.read_text().replace("nmod\t_", "nmod\t3:nmod:with")
    after, run = repaired(scorer, text)
    *_, deps, misc = changed_cells(text, after)
    assert (deps, misc.endswith("|TreeproofCheckDeps=Yes")) == ("3:nmod:with", True)
    assert [warning.line for warning in run.warnings] == [19]


@pytest.mark.parametrize("lead", [None, 0.01])
def test_repair_mends_errors_and_leaves_valid_trees(scorer, lead):
    gold = TREEBANK.read_text()
    parse = with_mistakes(gold, 0.3)
    after, _ = repaired(scorer, parse, lead)
    assert errors(after, gold) < errors(parse, gold) * 0.6
    assert all(is_tree([int(row[6]) for row in words]) for words in rows(after))


def test_a_second_repair_keeps_the_first_record(scorer):
    text = PARSE.read_text().replace("nmod\t_\t", "nmod\t_\tTreeproofOldHead=5|")
    misc = changed_cells(text, repaired(scorer, text)[0])[-1]
    assert (misc.count("OldHead"), "OldHead=5" in misc) == (1, True)


def test_input_in_another_scheme_is_refused(scorer):
    with pytest.raises(InputError, match=r"Nothing was repaired: .* looks like UD v1"):
        require_same_scheme(batches(PARSE.read_text().replace("\tobj", "\tdobj")), scorer)
