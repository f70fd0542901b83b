from pathlib import Path

from tests.support.trees import (
    PARSE,
    TREEBANK,
    rows,
    with_mistakes,
)

GRAMMAR = "--treebank", TREEBANK
POOR = with_mistakes(TREEBANK.read_text(), confidence=True)


def test_a_dry_run_lists_the_changes_and_writes_no_file(treeproof):
    outcome = treeproof("repair", PARSE, *GRAMMAR, "--dry-run", "-o", "out")
    assert "repaired   obl of ate (3)" in outcome.text
    assert ("Would repair 1 of 21 words." in outcome.errors, Path("out").exists()) == (True, False)


def test_repair_writes_nothing_if_the_end_of_the_input_shows_another_scheme(treeproof):
    parse = POOR + POOR.replace("\tobj", "\tdobj")
    outcome = treeproof("repair", "-", *GRAMMAR, stdin=parse, code=2)
    assert (outcome.bytes, "UD v1" in outcome.errors) == (b"", True)


def test_with_the_ud_rules_no_repair_adds_an_error(treeproof):
    """This grammar has learned two subjects where there should be an object."""
    Path("odd.conllu").write_text(TREEBANK.read_text().replace("\tobj\t", "\tnsubj\t"))
    repair = "repair", TREEBANK, "--treebank=odd.conllu", "--force"

    def second_subjects(outcome):
        subjects = ([row[6] for row in each if row[7] == "nsubj"] for each in rows(outcome.text))
        return sum(len(heads) - len({*heads}) for heads in subjects)

    assert second_subjects(treeproof(*repair)) > 20
    careful = treeproof(*repair, "--rules=ud", "--lang=en")
    assert (second_subjects(careful), "The UD rules forbade" in careful.errors) == (0, True)
