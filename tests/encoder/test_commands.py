"""`--encoder` on the commands that learn for themselves, and a stored encoder in the others."""

from pathlib import Path

import pytest

from tests.encoder import tiny
from tests.support.trees import arcs, emptied, errors, rows

NOUNS = tiny.TOOLS[: tiny.KNOWN] + tiny.FOODS[: tiny.KNOWN]
NEW = tiny.NEW_NOUNS


@pytest.fixture
def files(treeproof):
    """Every fifth sentence of the parse has X in the wrong place."""
    Path("train.conllu").write_text(tiny.TRAINING)
    Path("gold.conllu").write_text(tiny.meals(NEW) * 4)
    parse = "".join(tiny.meals([noun], rightly=n % 5 > 0) for n, noun in enumerate(NEW))
    Path("parse.conllu").write_text(parse * 4)


def test_check_learns_once_and_says_how_well(treeproof, files, encoder):
    learn = "parse.conllu", "--treebank=train.conllu", "--encoder", encoder
    checked = treeproof("check", *learn, "--format=json")
    assert "held-out words, the encoder chooses the right head and label" in checked.errors
    assert sum(w["flagged"] for s in checked.json["sentences"] for w in s["words"]) == 80
    assert arcs(treeproof("repair", *learn, "--lead=0.2").text) == arcs(tiny.meals(NEW) * 4)
    evaluated = treeproof("evaluate", *learn, "--gold=gold.conllu", "--format=json").json
    ap = {each["method"]: each["ap"] for each in evaluated["methods"]}
    assert ap["encoder"] > 99 > 60 > ap["contrast"]


def test_a_stored_grammar_calibrates_repairs_and_filters(treeproof, files, export):
    treeproof("grammar", "import", "g", export)
    assert "encoder  tiny, checksum " in treeproof("grammar", "show", "g").text
    treeproof("calibrate", "p", "parse.conllu", "--gold=gold.conllu", "--grammar=g")
    repaired = treeproof("repair", "parse.conllu", "--grammar=g", "--profile=p").text
    assert errors(repaired, Path("gold.conllu").read_text()) == 0
    for method in "encoder", "contrast":
        check = "check", "parse.conllu", "--grammar=g", "--profile=p", "--format=json"
        assert treeproof(*check, "--method", method).json["calibrated"]
    kept = rows(treeproof("filter", "parse.conllu", "--grammar=g", "--keep=80%").text)
    assert {words[tiny.X][1] for words in kept} == {*NEW} - {*NEW[::5]}


def test_several_processes_give_the_same_bytes(treeproof, files, export):
    treeproof("grammar", "import", "g", export)
    check = "check", "parse.conllu", "--grammar=g", "--format=conllu"
    assert treeproof(*check, "--jobs=2").text == treeproof(*check).text


def test_an_audit_finds_slips_that_only_the_encoder_can_see(treeproof, encoder):
    nouns = tiny.TOOLS + tiny.FOODS
    slips = nouns[::50]
    Path("t.conllu").write_text("".join(tiny.meals([noun], noun not in slips) for noun in nouns))

    def found(*options):
        findings = treeproof("audit", "t.conllu", "--top=8", "--format=json", *options).json
        return len({each["form"] for each in findings["findings"]} & {*slips})

    # The contrast model guesses at random here, and its half of the evidence hides a few slips.
    assert found() <= 2
    assert found("--encoder", encoder) >= 5


def test_an_audit_finds_wrong_features_that_only_the_encoder_can_see(treeproof, encoder):
    """Each noun occurs once, and only the pretrained model knows the tools from the foods."""
    nouns = tiny.TOOLS + tiny.FOODS
    slips = nouns[::50]

    def sentence(noun):
        kind = "Tool" if (noun in tiny.TOOLS) != (noun in slips) else "Food"
        return f"1\t{noun}\t_\tNOUN\t_\tKind={kind}\t0\troot\t_\t_\n\n"

    Path("t.conllu").write_text("".join(map(sentence, nouns)))

    def found(*options):
        audit = "audit", "t.conllu", "--columns=feats", "--top=8", "--format=json"
        return len(
            {each["form"] for each in treeproof(*audit, *options).json["findings"]} & {*slips}
        )

    assert found() <= 2
    assert found("--encoder", encoder) == len(slips)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--treebank=train.conllu --method=encoder", "Add --encoder MODEL"),
        ("--treebank=train.conllu --method=wall --encoder=x", "goes with the encoder method"),
        ("--grammar=g --encoder=x", "--encoder goes with --treebank"),
    ],
)
def test_options_that_do_not_go_together_are_refused(treeproof, files, options, cause):
    assert cause in treeproof("check", "parse.conllu", *options.split(), code=2).errors


def test_parse_knows_new_words_from_the_encoder(treeproof, export):
    treeproof("grammar", "import", "g", export)
    gold = tiny.meals(NEW)

    def wrong(method):
        parsed = treeproof("parse", "-", "--grammar=g", "--method", method, stdin=emptied(gold))
        return errors(parsed.text, gold)

    assert wrong("encoder") == 0 < wrong("contrast")
