"""Kinds of real file, through the commands and over HTTP."""

import json
from pathlib import Path

import pytest

from tests.support.trees import FIELD, KETTLE, OTTERS, TREEBANK, batches, conllu, rows
from treeproof.formats.conll.writer import Writer
from treeproof.grammar import cross_validation
from treeproof.methods import held_out

MASKED = FIELD / "underscored.conllu"


@pytest.mark.parametrize("name", ["stanza.json", "spacy.json", "malt-tab.tab"])
def test_a_parser_s_own_format_is_scored(treeproof, server, name):
    [answer, printed] = (
        server.score((FIELD / name).read_bytes()).json(),
        treeproof("check", FIELD / name, "--treebank", TREEBANK, "--format=json").json,
    )
    for each in answer, printed:
        words = each["sentences"][0]["words"]
        assert [(w["form"], w["head"]) for w in words[:2]] == [("Birds", 2), ("sing", 0)]


def test_typed_dependencies_are_drawn_without_tags(treeproof):
    found = treeproof("diagram", FIELD / "typed-dependencies.txt", "--format=json").json
    roles = [each["role"] for each in found["diagrams"][0]["placements"]]
    assert roles == ["modifier", "subject", "predicate"]


def test_penn_escapes_are_the_same_words_as_brackets(treeproof):
    files = FIELD / "brackets-a.conllu", "--gold", FIELD / "brackets-b.conllu"
    assert treeproof("evaluate", *files, "--format=json").json["las"] == 100


def test_root_alone_names_no_scheme(treeproof):
    errors = treeproof("check", FIELD / "swedish-style.conll", "--treebank", TREEBANK).errors
    assert "spaCy" not in errors and "2008" not in errors


def test_masked_sentences_are_no_copies_and_form_no_groups(treeproof):
    grouped = treeproof("consistency", MASKED, "--format=json")
    assert (grouped.json["groups"], "The text is masked" in grouped.errors) == ([], True)
    audited = treeproof("audit", MASKED, "--top=12", "--format=json").json
    assert (audited["summary"]["sentences"], audited["summary"]["copies"]) == (4, 0)
    assert len({each["id"] for each in audited["findings"]}) == len(audited["findings"]) > 3
    checked = treeproof("check", MASKED, "--treebank", MASKED, "--format=json").json
    assert checked["groups"] == []


def test_a_decision_changes_one_of_several_masked_sentences_that_look_alike(treeproof):
    Path("a.conllu").write_text(conllu("_/DET/2/obj _/NOUN/0/root") * 3)
    found = treeproof("audit", "a.conllu", "--top=6", "--format=json").json["findings"]
    assert len({each["id"] for each in found}) == 6
    [chosen] = [each for each in found if each["line"] == 4]
    Path("fix.json").write_text(json.dumps([chosen | {"revision": {"head": 2, "deprel": "det"}}]))
    treeproof("apply", "fix.json", "a.conllu", "--in-place")
    assert [words[0][7] for words in rows(Path("a.conllu").read_text())] == ["obj", "det", "obj"]


def test_learning_uses_every_masked_sentence():
    sample = cross_validation.sample(batches(MASKED.read_text()))
    assert len(sample.trees) == len(cross_validation.distinct(sample.trees).trees) == 4
    assert [*map(len, held_out.split(sample.trees, 3, 1))] == [3, 1]


def test_both_outputs_of_filter_keep_the_lines_of_their_document(treeproof):
    asked = FIELD / "coref-header.conllu", "--treebank", TREEBANK, "--keep=60%", "--rejected=rest"
    kept, rest = treeproof("filter", *asked).text, Path("rest").read_text()
    assert "parse-2" in rest and "parse-2" not in kept
    for text in kept, rest:
        assert text.startswith("# newdoc id = d1\n# global.Entity = eid-etype-head-other\n# sent")
        assert text.count("newdoc") == text.count("global") == 1


def test_an_excerpt_gets_the_lines_of_its_own_document_only():
    columns = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n"
    openings = [columns + "# newdoc id = a\n# meta::genre = news\n", "# newdoc_id = b\n", ""]
    [batch] = batches("".join(each + conllu(KETTLE) for each in openings))
    left_out = [raw.line for raw in batch.raw_sentences[:2]]
    excerpt = Writer(joining=True).excerpt(batch.raw_sentences, without=left_out).decode()
    assert excerpt == columns + "# newdoc_id = b\n" + conllu(KETTLE)


@pytest.mark.parametrize("command", ["grammar build g - --simulations", "audit -", "check -"])
def test_thousands_of_labels_are_refused_with_their_likely_cause(treeproof, command):
    text = conllu(*(f"a{n}/X/2/{n}:x b/X/0/{n}:y" for n in range(3000)))
    assert "columns are probably shifted" in treeproof(*command.split(), stdin=text, code=2).errors


def test_a_converted_file_cannot_be_edited_in_place(treeproof):
    Path("a.tab").write_text(text := "Birds\tNNS\t2\tOBJ\nsing\tVBP\t0\tROOT\n\n")
    Path("found.json").write_text(
        '[{"forms": ["Birds", "sing"], "word": 1, "form": "Birds", "head": 2, "deprel": "OBJ", '
        '"revision": {"head": 2, "deprel": "SUB"}}]'
    )
    errors = treeproof("apply", "found.json", "a.tab", "--in-place", code=2).errors
    assert ("Save it as plain CoNLL-U" in errors, Path("a.tab").read_text()) == (True, text)


def test_linked_folders_are_read_once_and_dangling_links_are_reported(treeproof):
    for folder, sentence in ("bank/own", KETTLE), ("elsewhere", OTTERS):
        Path(folder).mkdir(parents=True)
        Path(folder, "a.conllu").write_text(conllu(sentence))
    links = {"linked": "../elsewhere", "again": "own", "loop": ".", "up": "..", "gone": "nowhere"}
    for name, target in links.items():
        Path("bank", name).symlink_to(target)
    asked = "check", "bank", "--treebank", TREEBANK, "--format=json"
    outcome = treeproof(*asked)
    files = [each["file"] for each in outcome.json["sentences"]]
    assert files == ["bank/linked/a.conllu", "bank/own/a.conllu"]
    assert "bank/gone: The link leads nowhere" in outcome.errors
    assert "--strict" in treeproof(*asked, "--strict", code=2).errors


def test_an_unreadable_subfolder_is_reported(treeproof, monkeypatch):
    def listing(folder, original=Path.iterdir):
        if folder.name == "private":  # Permissions would not stop the superuser.
            raise PermissionError(13, "Permission denied")
        return original(folder)

    Path("bank/private").mkdir(parents=True)
    Path("bank/a.conllu").write_text(conllu(KETTLE))
    monkeypatch.setattr(Path, "iterdir", listing)
    assert "bank/private: Permission denied" in treeproof("consistency", "bank").errors
    treeproof("consistency", "bank", "--strict", code=2)
