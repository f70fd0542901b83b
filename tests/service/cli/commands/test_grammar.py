from pathlib import Path

from tests.support.trees import (
    KETTLE,
    OTTERS,
    TREEBANK,
    conllu,
)


def test_the_life_of_a_grammar(stored):
    def grammar(*arguments, **options):
        return stored("grammar", *arguments, **options)

    def subjects():
        return grammar("count", "cli", "--ngram", "nsubj:NOUN VERB-H").text

    Path("trees").mkdir()
    Path("trees/a.conllu").write_text(conllu(KETTLE))
    Path("trees/b.conllu").write_text(conllu(OTTERS, KETTLE.replace("/2/", "/9/")))
    one = grammar("build", "cli", "-", "--format=json", stdin=conllu(KETTLE)).json["version"]
    built = grammar("build", "cli", "trees")
    assert "Skipped 1 broken sentence." in built.text
    assert "trees/b.conllu:5: Word 1 has head 9" in built.errors
    assert subjects() == "2\n"
    grammar("export", "cli", "two.grammar")
    assert grammar("rollback", "cli").text == f"cli@{one} is active.\n"
    assert f"active  {one}" in grammar("show", "cli").text
    grammar("import", "cli", "two.grammar")
    assert subjects() == "2\n"
    grammar("activate", "cli", one)
    assert subjects() == "1\n"
    assert "cli" in grammar("list").text
    grammar("delete", "cli")
    assert 'no grammar "cli"' in grammar("show", "cli", code=2).errors


def test_a_strict_build_is_refused_for_a_server_as_wrong_usage(treeproof, server):
    arguments = "strict", TREEBANK, "--strict", "--server", server.url
    errors = treeproof("grammar", "build", *arguments, code=2).errors
    assert errors.startswith("Usage: treeproof grammar build")
    assert "Error: --strict does not go with --server" in errors
