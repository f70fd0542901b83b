from pathlib import Path

from tests.support.trees import (
    TREEBANK,
    errors,
    with_mistakes,
)

POOR = with_mistakes(TREEBANK.read_text(), confidence=True)


def test_a_profile_is_made_used_listed_and_deleted(stored):
    Path("poor").write_text(POOR)
    stored("grammar", "build", "tuned", TREEBANK)
    made = stored("calibrate", "p", "poor", "--gold", TREEBANK, "--grammar=tuned")
    assert f"{errors(POOR, TREEBANK.read_text())} errors in 1,942 words" in made.text
    assert "confidence under Conf" in stored("grammar", "show", "tuned").text
    used = stored("check", "poor", "--grammar=tuned", "--profile=p", "--format=json")
    assert (used.json["calibrated"], used.errors) == (True, "")
    stored("grammar", "delete", "tuned", "--profile=p")
    assert "no profile" in stored("repair", "poor", "--grammar=tuned", "--profile=p", code=2).errors
