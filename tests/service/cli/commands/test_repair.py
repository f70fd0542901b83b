from pathlib import Path

from tests.support.trees import (
    PARSE,
    TREEBANK,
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
