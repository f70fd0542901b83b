import json
import shlex
import subprocess
from pathlib import Path

import pytest
import yaml

from tests.support.trees import ROOT, TREEBANK, arcs, is_tree, rows

GOOD = "5\this\this\tPRON\t_\t_\t6\tnmod:poss\t_\t_\n6\tshop"
BAD = "5\this\this\tPRON\t_\t_\t2\tcop\t_\t_\n6\tshop"
TEXT = TREEBANK.read_text()
FAULTY = TEXT.replace(GOOD, BAD)
JSON = "--format=json"


@pytest.fixture
def bank(treeproof):
    """The example treebank in four files, with one error in its first sentence."""
    sentences = [f"{each}\n\n" for each in FAULTY.strip().split("\n\n")]
    Path("bank").mkdir()
    for number in range(4):
        Path(f"bank/{number}.conllu").write_text("".join(sentences[52 * number : 52 * number + 52]))
    return Path("bank")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def words(report):
    return [(finding["sent_id"], finding["word"]) for finding in report["findings"]]


def git(*arguments):
    identity = "-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"
    subprocess.run(["git", *identity, *arguments], check=True, capture_output=True)


def commit():
    git("init")
    git("add", "bank")
    git("commit", "-m", "Trees")


def test_the_error_comes_first_with_its_fix(treeproof, bank):
    report = treeproof("audit", bank, JSON).json
    first = report["findings"][0]
    place = {"file": "bank/0.conllu", "line": 9, "sent_id": "example-1", "word": 5, "form": "his"}
    assert {key: first[key] for key in place} == place
    assert (first["head"], first["deprel"]) == (2, "cop")
    assert (first["revision"]["head"], first["revision"]["deprel"]) == (6, "nmod:poss")
    scores = [finding["score"] for finding in report["findings"]]
    assert scores == sorted(scores) and all(each["reasons"] for each in report["findings"])
    members = sorted(id for kind in report["kinds"] for id in kind["findings"])
    assert members == sorted(finding["id"] for finding in report["findings"])


def test_all_suggestions_together_leave_trees(treeproof, bank):
    report = treeproof("audit", bank, JSON, "--top=1500")
    assert len(report.json["findings"]) == 1500
    treeproof("apply", "-", bank, "--in-place", stdin=report.bytes)
    after = "".join(path.read_text() for path in sorted(bank.iterdir()))
    assert all(is_tree([int(row[6]) for row in each]) for each in rows(after))
    changed = sum(old != new for old, new in zip(arcs(FAULTY), arcs(after), strict=True))
    assert 0 < changed <= sum(bool(each["revision"]) for each in report.json["findings"])


def test_a_sentence_found_twice_counts_once_and_is_fixed_in_both(treeproof, bank):
    alone = treeproof("audit", bank, JSON).json
    Path("all.conllu").write_text(FAULTY)
    both = treeproof("audit", "all.conllu", bank, JSON)
    for key in ("id", "file", "score"):
        assert [f[key] for f in both.json["findings"]] == [f[key] for f in alone["findings"]]
    first = both.json["findings"][0]
    assert [copy["file"] for copy in first["copies"]] == ["all.conllu"]
    treeproof("apply", "-", ".", "--in-place", "--accept", first["id"], stdin=both.bytes)
    assert Path("all.conllu").read_text() == TEXT and GOOD in (bank / "0.conllu").read_text()


def test_a_baseline_lets_only_new_findings_fail(treeproof, bank):
    treeproof("audit", bank, "--write-baseline=known.json")
    gate = "audit", bank, "--baseline=known.json", JSON
    assert treeproof(*gate).json["findings"] == []
    # It moves every line, and retrains the models.
    edit(
        bank / "0.conllu",
        "# newdoc",
        "# sent_id = new\n1\tRain\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n# newdoc",
    )
    edit(bank / "0.conllu", "field\tNOUN\t_\t_\t4\tobl", "field\tNOUN\t_\t_\t2\tdet")
    new = words(treeproof(*gate, code=1).json)
    assert ("example-2", 7) in new and {id for id, _ in new} <= {"example-2", "new"}


def test_an_audits_json_is_a_baseline_and_a_finding_taken_out_of_it_is_new(treeproof, bank):
    report = treeproof("audit", bank, JSON).json
    del report["findings"][0]
    Path("known.json").write_text(json.dumps(report), encoding="utf-16")
    outcome = treeproof("audit", bank, "--baseline=known.json", JSON, code=1)
    assert words(outcome.json) == [("example-1", 5)]


def test_a_word_marked_as_intended_is_no_finding(treeproof, bank):
    report = treeproof("audit", bank, JSON)
    first = report.json["findings"][0]["id"]
    treeproof("apply", "-", bank, "--in-place", "--keep", first, stdin=report.bytes)
    marked = BAD.replace("_\n", "TreeproofIntended=Yes\n")
    assert marked in treeproof("strip", bank / "0.conllu").text
    assert words(treeproof("audit", bank, JSON).json) == words(report.json)[1:]


def test_only_edited_sentences_fail(treeproof, bank):
    commit()
    gate = "audit", bank, "--changed-since=HEAD", JSON
    git("mv", "bank/0.conllu", "bank/naïve name.conllu")
    edit(bank / "naïve name.conllu", "# text = The old", "# note = moved\n# text = The old")
    assert treeproof(*gate).json["findings"] == []
    edit(bank / "naïve name.conllu", "field\tNOUN\t_\t_\t4\tobl", "field\tNOUN\t_\t_\t2\tdet")
    assert {id for id, _ in words(treeproof(*gate, "--top=1", code=1).json)} == {"example-2"}


def test_the_workflow_example_annotates_a_new_file(treeproof, bank):
    Path("bank/0.conllu").rename("a,b.conllu")
    commit()
    git("add", "a,b.conllu")
    git("commit", "-m", "More trees")
    steps = yaml.safe_load((ROOT / "examples/audit-workflow.yml").read_text())["jobs"]["audit"][
        "steps"
    ]
    command = shlex.split(steps[-1]["run"].replace("--jobs 3", ""))
    *lines, total = treeproof(*command[1:], code=1).text.splitlines()
    assert lines[0].startswith("::error file=a%2Cb.conllu,line=9,title=his%3A cop of old (2)::a,b.")
    assert all(line.startswith("::error file=a%2Cb.conllu,") for line in lines)
    assert total.startswith(f"::notice title=Total::{len(lines)} finding")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--baseline=none.json"], "--write-baseline"),
        (["--baseline=bank/0.conllu"], "not a baseline"),
        (["--changed-since=--output=x"], "git knows no commit"),
        (["--lang=en"], "--rules ud"),
        (["--rules=ud", "--lang=zzz"], 'no language "zzz"'),
        (["--ignore=form"], "cannot be ignored"),
    ],
)
def test_refusals(treeproof, bank, options, cause):
    commit()
    assert cause in treeproof("audit", bank, *options, code=2).errors


def test_the_rules_add_their_reasons(treeproof, bank):
    first = treeproof("audit", bank, JSON, "--rules=ud", "--lang=en").json["findings"][0]
    assert (first["sent_id"], first["word"]) == ("example-1", 5)
    assert first["reasons"][0].startswith("UD validator, cop-lemma")
    assert not any("PronType" in reason for reason in first["reasons"])


def test_the_job_gives_what_the_command_does(treeproof, bank, server):
    audit = "audit", bank, JSON, "--ignore=xpos,feats", "--top=20"
    assert treeproof(*audit, "--server", server.url).json == treeproof(*audit).json


def test_an_audit_past_its_limit_is_refused(treeproof, bank, monkeypatch):
    monkeypatch.setenv("TREEPROOF_MAX_AUDIT_WORDS", "1000")
    assert "limited to 1,000 words" in treeproof("audit", bank, code=2).errors


def test_strictness_spares_the_files_that_were_not_edited(treeproof, bank):
    edit(bank / "1.conllu", "\t0\troot", "\t99\troot")
    commit()
    gate = "audit", bank, "--changed-since=HEAD", "--strict", "--format=github"
    edit(bank / "0.conllu", "sent_id = example-1\n", "sent_id = renamed\n")
    assert treeproof(*gate).text == ""
    edit(bank / "2.conllu", "\t0\troot", "\t99\troot")
    assert treeproof(*gate, code=2).text.startswith("::error file=bank/2.conllu,line=")
