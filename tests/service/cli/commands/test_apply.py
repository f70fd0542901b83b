import gzip
import json
import subprocess
from pathlib import Path

import pytest

from tests.support.trees import conllu

BEFORE = "Otters/NOUN/2/obj/2:obj|3:dep/Keep=1 stack/VERB/0/root/0:root pebbles/NOUN/2/obj/2:obj"
AFTER = BEFORE.replace("2/obj/2:obj|", "2/nsubj/2:nsubj|")
FIX = {"sent_id": "s1", "word": 1, "form": "Otters", "head": 2, "deprel": "obj"}
FIX["revision"] = {"head": 2, "deprel": "nsubj"}


def text(sentence, sent_id="s1"):
    return f"# sent_id = {sent_id}\n# text = Otters stack pebbles\n{conllu(sentence)}"


@pytest.fixture
def apply(treeproof):
    def run(decisions, *options, code=0):
        Path("decisions.json").write_text(json.dumps(decisions))
        return treeproof("apply", "decisions.json", "bank", *(options or ["--in-place"]), code=code)

    Path("bank").mkdir()
    return run


def saved(content, name="a.conllu"):
    path = Path("bank", name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_only_the_decided_cells_and_their_deps_change(apply, encoding, newline):
    def file(sentence):
        whole = text(BEFORE, "other") + "1\tbroken\n\n" + text(sentence)
        return whole.replace("\n", newline).encode(encoding)

    path, untouched = saved(file(BEFORE)), saved(text(BEFORE, "s2"), "b.conllu")
    path.chmod(0o640)
    inode = untouched.stat().st_ino
    assert "Check the edge 3:dep" in apply({"findings": [FIX]}).errors
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (file(AFTER), 0o640)
    assert (untouched.stat().st_ino, len([*Path("bank").iterdir()])) == (inode, 2)
    assert "1 already as decided" in apply({"findings": [FIX]}).errors


@pytest.mark.parametrize("tool", [["git", "apply"], ["patch", "-p1", "--binary"]])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_diff_makes_the_same_change(apply, tool, newline):
    def file(sentence):
        whole = text(sentence) + text(BEFORE, "x") * 2 + text(sentence, "s2")
        return whole.rstrip().replace("\n", newline).encode()

    path = saved(file(BEFORE), "two words.conllu")
    diff = apply([FIX, FIX | {"sent_id": "s2"}], "--diff").bytes
    assert (path.read_bytes(), diff.count(b"@@ -")) == (file(BEFORE), 2)
    subprocess.run(tool, input=diff, check=True, capture_output=True)
    assert path.read_bytes() == file(AFTER)


@pytest.mark.parametrize(
    ("old", "new"), [("pebbles/NOUN", "pebbles/PROPN"), ("pebbles", "shells"), ("2/obj", "2/iobj")]
)
def test_a_sentence_that_has_changed_since_is_refused(apply, treeproof, old, new):
    path = saved(text(BEFORE) + text(BEFORE.replace("stack", "lift"), "s2"))
    audited = treeproof("audit", path, "--top=6", "--format=json").json["findings"]
    decisions = [each | {"revision": FIX["revision"]} for each in audited if each["word"] == 1]
    saved(text(BEFORE.replace(old, new, 1)) + text(BEFORE.replace("stack", "lift"), "s2"))
    assert 'a.conllu:1: The sentence "s1" has changed since' in apply(decisions, code=2).errors
    expected = text(BEFORE.replace(old, new, 1)) + text(AFTER.replace("stack", "lift"), "s2")
    assert path.read_text() == expected


def test_only_what_a_log_accepts_is_applied(apply):
    path = saved(text(BEFORE) + text(BEFORE, "s2") + text(BEFORE, "s3"))
    log = [FIX | {"decision": "accept"}, FIX | {"sent_id": "s2", "decision": "keep"}]
    apply({"format": 1, "decisions": [*log, FIX | {"sent_id": "s3"}]})
    assert path.read_text() == text(AFTER) + text(BEFORE, "s2") + text(BEFORE, "s3")


def test_one_decision_covers_a_kind(apply):
    path = saved("".join(text(BEFORE, id) for id in "abc"))
    findings = [FIX | {"sent_id": id, "kind": kind} for id, kind in zip("abc", "xyx", strict=True)]
    apply(findings, "--in-place", "--accept=x")
    assert path.read_text() == text(AFTER, "a") + text(BEFORE, "b") + text(AFTER, "c")


def test_two_changes_that_need_each_other_and_a_tag(apply):
    path = saved(text("big/NOUN/0/root dogs/NOUN/1/amod"))
    big = {"sent_id": "s1", "word": 1, "form": "big", "head": 0, "deprel": "root"}
    big["revision"] = {"head": 2, "deprel": "amod", "tag": "ADJ"}
    dogs = big | {"word": 2, "form": "dogs", "head": 1, "deprel": "amod"}
    dogs["revision"] = {"head": 0, "deprel": "root"}
    assert "would close a cycle" in apply([big], code=2).errors
    assert "would add a second root" in apply([dogs], code=2).errors
    apply([big, dogs])
    assert path.read_text() == text("big/ADJ/2/amod dogs/NOUN/0/root")


def test_a_change_that_the_validator_would_fail_is_withheld(apply):
    plain = "Otters/NOUN/2/obl stack/VERB/0/root pebbles/NOUN/2/obj"
    path, wrong = saved(text(plain)), FIX | {"deprel": "obl"}
    rules = "--in-place", "--rules=ud", "--lang=en"
    withheld = apply([wrong | {"revision": {"head": 3, "deprel": "conj"}}], *rules)
    assert ("right-to-left-conj" in withheld.errors, path.read_text()) == (True, text(plain))
    apply([wrong], *rules)
    assert path.read_text() == text(plain.replace("obl", "nsubj"))


@pytest.mark.parametrize(
    ("decisions", "cause"),
    [
        ([FIX | {"sent_id": "s9"}], '"s9" is in none of the files'),
        ([FIX | {"revision": {"head": 9, "deprel": "nsubj"}}], "head 9 in a sentence of 3 words"),
        ([FIX | {"revision": {"head": 2, "deprel": "a\tb"}}], "not a file of decisions"),
        ({"groups": []}, "not a file of decisions"),
        ({"format": 3, "findings": [FIX]}, "Upgrade treeproof"),
    ],
)
def test_refusals_change_nothing(apply, decisions, cause):
    path = saved(text(BEFORE))
    assert (cause in apply(decisions, code=2).errors, path.read_text()) == (True, text(BEFORE))


def test_a_file_that_cannot_be_read_stops_all_changes(apply):
    path = saved(text(BEFORE))
    saved(b"1\tcaf\xe9\t_\tX\t_\t_\t0\troot\t_\t_\n", "b.conllu")
    assert ("b.conllu" in apply([FIX], code=2).errors, path.read_text()) == (True, text(BEFORE))


def test_a_compressed_file_is_not_rewritten(apply):
    path = saved(packed := gzip.compress(text(BEFORE).encode()), "a.conllu.gz")
    assert ("compressed" in apply([FIX], code=2).errors, path.read_bytes()) == (True, packed)


@pytest.mark.parametrize("how", ["later in the log", "in the file", "in MISC"])
def test_what_a_person_keeps_is_not_changed_with_its_kind(apply, how):
    before = text(BEFORE.replace("Keep=1", "TreeproofIntended=Yes") if how == "in MISC" else BEFORE)
    path, finding = saved(before), FIX | {"kind": "k"}
    kept = finding | {"decision": "keep"}
    decisions = {"in MISC": [finding], "in the file": [kept]}
    apply(decisions.get(how, [finding | {"decision": "accept"}, kept]), "--in-place", "--accept=k")
    assert path.read_text() == before


def test_sentences_that_share_an_id_are_told_apart_or_refused(apply):
    other = text(BEFORE.replace("pebbles", "shells"))
    first, second = saved(text(BEFORE)), saved(other, "b.conllu")
    assert "shares its id" in apply([FIX], code=2).errors
    assert first.read_text() == text(BEFORE)
    apply([FIX | {"file": "elsewhere/a.conllu"}])
    assert (first.read_text(), second.read_text()) == (text(AFTER), other)


@pytest.mark.parametrize("file", [text, conllu])
def test_findings_in_one_sentence_can_be_accepted_one_at_a_time(apply, treeproof, file):
    path = saved(file(BEFORE))
    audited = treeproof("audit", path, "--top=3", "--format=json").json["findings"]
    labels = {"Otters": "nsubj", "pebbles": "iobj"}
    findings = [
        each | {"revision": {"head": 2, "deprel": labels[each["form"]]}}
        for each in audited
        if each["form"] in labels
    ]
    for finding in [*findings, *findings]:
        apply(findings, "--in-place", "--accept", finding["id"])
    assert path.read_text() == file(AFTER.replace("2/obj/2:obj", "2/iobj/2:iobj"))
