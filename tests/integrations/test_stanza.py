import doctest
import json
import shutil

import pytest
import stanza
from stanza.pipeline.core import PipelineRequirementsException
from stanza.pipeline.processor import ProcessorVariant, register_processor_variant
from stanza.utils.conll import CoNLL

from tests.support.gateway import Gateway
from tests.support.trees import PARSE, ROOT, TREEBANK, rows, with_mistakes
from treeproof_client.stanza import TreeproofProcessor

RESOURCES = {"en": {"packages": {"default": {"tokenize": "default", "depparse": "example"}}}}
WHOLE = "tokenize,depparse,treeproof"
SENTENCES = {" ".join(row[1] for row in words): words for words in rows(PARSE.read_text())}


@register_processor_variant("depparse", "example")
class ExampleParser(ProcessorVariant):
    """Gives the example's parse, since Stanza's models would have to be downloaded."""

    OVERRIDE = True
    REQUIRES_DEFAULT = frozenset({"tokenize"})

    def __init__(self, config):
        pass

    def process(self, doc):
        for sentence in doc.sentences:
            for word, row in zip(sentence.words, SENTENCES[sentence.text], strict=True):
                word.lemma, word.upos, word.head, word.deprel = row[2], row[3], int(row[6]), row[7]
        return doc


@pytest.fixture
def pipeline(tmp_path):
    def make(processors, **settings):
        (tmp_path / "resources.json").write_text(json.dumps(RESOURCES))
        settings = {f"treeproof_{name}": value for name, value in settings.items()}
        settings |= {"download_method": None, "tokenize_pretokenized": True}
        return stanza.Pipeline("en", str(tmp_path), processors=processors, **settings)

    return make


def test_a_pipeline_gives_each_word_the_servers_score(pipeline, place, client):
    doc = pipeline(WHOLE, **place, reasons=True)("\n".join(SENTENCES))
    scores = client.score(PARSE, grammar="example")
    expected = [word.score for sentence in scores.sentences for word in sentence.words]
    assert [word.treeproof.score for word in doc.iter_words()] == expected
    [spoon] = doc.treeproof_suspects
    revision = spoon.treeproof.revision
    assert (spoon.text, revision.head, revision.deprel) == ("spoon", 3, "obl")
    assert "obl of a VERB" in spoon.treeproof.reason
    assert doc.treeproof_signature == scores.signature


def test_bulk_process_makes_one_request(pipeline, server):
    with Gateway(server) as gateway:
        nlp = pipeline(WHOLE, server=gateway.url, grammar="example")
        docs = nlp.bulk_process(list(SENTENCES))
    assert [len(doc.treeproof_suspects) for doc in docs] == [int("spoon" in s) for s in SENTENCES]
    assert len(gateway.seen) == 1


def test_a_pipeline_of_it_alone_takes_conllu(pipeline, place):
    doc = pipeline("treeproof", **place).process_conllu(PARSE.read_text())
    assert [word.text for word in doc.treeproof_suspects] == ["spoon"]


def test_repairs_are_those_of_the_server_in_words_deps_and_dependencies(place, client):
    sentences = rows(with_mistakes(TREEBANK.read_text()))[:60]
    lines = (["\t".join([*r[:8], f"{r[6]}:{r[7]}", "_"]) for r in words] for words in sentences)
    text = "".join("\n".join(each) + "\n\n" for each in lines)
    doc = TreeproofProcessor({**place, "repair": True}).process(CoNLL.conll2doc(input_str=text))
    repaired = client.repair(text, grammar="example")
    expected = [row[6:9] for words in rows(repaired.text) for row in words]
    assert [row[6:9] for words in rows(f"{doc:C}") for row in words] == expected
    dependencies = [
        [str(head.id), label] for s in doc.sentences for head, label, _ in s.dependencies
    ]
    assert dependencies == [row[:2] for row in expected]
    assert sum(bool(w.treeproof.repaired_from) for w in doc.iter_words()) == repaired.changed > 5


@pytest.mark.filterwarnings("ignore::treeproof_client.TreeproofWarning")
@pytest.mark.parametrize("name", ["multiword-token", "empty-node-8-1", "form-with-space"])
def test_it_scores_syntactic_words(place, client, name):
    path = ROOT / f"tests/inputs/{name}.conllu"
    doc = TreeproofProcessor(place).process(CoNLL.conll2doc(str(path), ignore_gapping=False))
    expected = [w.score for s in client.score(path, grammar="example").sentences for w in s.words]
    assert [word.treeproof.score for word in doc.iter_words()] == expected


def test_wrong_usage_names_the_cause(pipeline, place):
    with pytest.raises(PipelineRequirementsException, match="depparse"):
        pipeline("tokenize,treeproof", **place)
    with pytest.raises(ValueError, match="no setting repairs"):
        pipeline(WHOLE, **place, repairs=True)


def test_the_page_shows_what_happens(server, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/plug-ins.md").read_text().replace("http://127.0.0.1:8000", server.url)
    section = page.partition("\n## Stanza\n")[2].partition("\n## ")[0]
    example = doctest.DocTestParser().get_doctest(section, {}, "plug-ins.md", None, 0)
    result = doctest.DocTestRunner().run(example)
    assert (result.failed, result.attempted > 0) == (0, True)
