import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from tests.support.gateway import Gateway
from tests.support.trees import PARSE, TREEBANK, arcs, rows, with_mistakes
from treeproof_client import TreeproofWarning
from treeproof_client.spacy import to_conllu

POOR = with_mistakes(TREEBANK.read_text())


def checking(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("treeproof", config=config)
    return nlp


def doc_of(nlp, sentences):
    words = [
        (row[1], row[2], row[3], int(row[6] if row[6] != "0" else row[0]) - int(row[0]), row[7])
        for sentence in sentences
        for row in sentence
    ]
    forms, lemmas, tags, offsets, labels = map(list, zip(*words, strict=True))
    heads = [i + offset for i, offset in enumerate(offsets)]
    return Doc(nlp.vocab, forms, lemmas=lemmas, pos=tags, heads=heads, deps=labels)


@pytest.fixture(scope="module")
def english(spacy_model):
    return spacy.load(spacy_model, exclude=["ner"])


def test_each_token_gets_the_servers_score_and_a_revision_with_a_token_as_head(place, client):
    nlp = checking(**place, reasons=True)
    doc = nlp(doc_of(nlp, rows(PARSE.read_text())))
    scores = client.score(PARSE, grammar="example")
    assert [t._.treeproof.score for t in doc] == [
        w.score for s in scores.sentences for w in s.words
    ]
    [spoon] = doc._.treeproof_suspects
    verdict = spoon._.treeproof
    assert (spoon.text, verdict.revision.head, verdict.revision.deprel) == (
        "spoon",
        spoon.head,
        "obl",
    )
    assert "obl of a VERB" in verdict.reason
    assert doc._.treeproof_signature == scores.signature


def test_repairs_are_those_of_the_server_and_keep_the_sentences(place, client):
    nlp = checking(**place, repair=True)
    before = doc_of(nlp, rows(POOR)[:60])
    doc, expected = nlp(before.copy()), client.repair(to_conllu(before), grammar="example")
    assert arcs(to_conllu(doc)) == arcs(expected.text)
    old = {t.i: t._.treeproof.repaired_from for t in doc if t._.treeproof.repaired_from}
    assert len(old) == expected.changed > 5
    assert all((a.head.i, a.deprel) == (before[i].head.i, before[i].dep_) for i, a in old.items())


@pytest.mark.filterwarnings("ignore::treeproof_client.TreeproofWarning")
def test_a_word_in_quotes_is_not_said_to_be_repaired(place):
    nlp = checking(**place, repair=True)
    doc = nlp(doc_of(nlp, rows(PARSE.read_text().replace("\t.\t.\t", '\t","\t.\t'))))
    assert [token.text for token in doc if token._.treeproof.repaired_from] == ["spoon"]


def test_pipe_sends_a_request_for_each_batch_all_to_one_version(server, monkeypatch):
    monkeypatch.setenv("TREEPROOF_API_KEY", "secret")
    with Gateway(server) as gateway:
        nlp = checking(server=gateway.url, grammar="example")
        docs = [doc_of(nlp, [sentence]) for sentence in rows(POOR)[:25]]
        assert list(nlp.pipe(docs, batch_size=10)) == docs
        assert ["version=" in seen.path for seen in gateway.seen] == [False, True, True]
        assert gateway.seen[0].headers["Authorization"] == "Bearer secret"
        assert [t._.treeproof.score for t in docs[-1]] == [
            t._.treeproof.score for t in nlp(doc_of(nlp, [rows(POOR)[24]]))
        ]


def test_what_hangs_from_whitespace_goes_to_the_word_above():
    words = ["\n", "Otters", "\t", "stack", "a\tb", " ", "\n\n"]
    heads, labels = [1, 2, 3, 3, 5, 2, 6], ["dep", "nsubj", "dep", "root", "obj", "dep", "root"]
    doc = Doc(spacy.blank("en").vocab, words, heads=heads, deps=labels)
    [sentence] = rows(to_conllu(doc))
    assert [(row[1], row[6]) for row in sentence] == [("Otters", "2"), ("stack", "0"), ("a b", "2")]


@pytest.mark.filterwarnings("ignore::treeproof_client.TreeproofWarning")
@pytest.mark.parametrize("repair", [False, True])
def test_the_english_model_with_whitespace_of_every_kind(english, client, server, repair):
    texts = [" ".join(row[1] for row in sentence) for sentence in rows(POOR)[:40]]
    client.build(to_conllu(english.pipe(texts)), grammar="spacy")
    odd = [
        "",
        " ",
        "\n\n",
        "  The cook\n\nstirred \t the\xa0rice.\r\n\r\nIt  boiled. \n",
        "# is 😀.",
    ]
    nlp = checking(server=server.url, grammar="spacy", repair=repair, method="wall")
    for doc in nlp.pipe(english.pipe(odd), batch_size=2):
        assert [t._.treeproof is None for t in doc] == [t.is_space for t in doc]
    client.delete_grammar("spacy")


def test_another_scheme_is_warned_of_once_and_is_not_repaired(english, place):
    text = "The children ate the soup with a spoon."
    with pytest.warns(TreeproofWarning, match="spaCy's English") as warned:
        list(checking(**place).pipe(english.pipe([text, text + text]), batch_size=1))
    assert len(warned) == 1
    with pytest.warns(TreeproofWarning) as warned:
        doc = checking(**place, repair=True)(english(text))
    assert "Nothing was repaired" in str(warned[0].message)
    assert to_conllu(doc) == to_conllu(english(text))


def test_a_sentence_past_the_limit_is_skipped_with_a_warning(place):
    nlp = checking(**place)
    doc = Doc(nlp.vocab, ["a"] * 1001, heads=[0] * 1001, deps=["dep"] * 1001)
    with pytest.warns(TreeproofWarning, match="1,001"):
        assert nlp(doc)[0]._.treeproof is None


@pytest.mark.filterwarnings("ignore:.W101")
def test_verdicts_and_the_component_survive_saving(place, tmp_path):
    checking(**place).to_disk(tmp_path)
    nlp = pickle.loads(pickle.dumps(spacy.load(tmp_path)))
    docs = [nlp(doc_of(nlp, [sentence])) for sentence in rows(PARSE.read_text())]
    saved = DocBin(store_user_data=True, docs=docs).to_bytes()
    joined = Doc.from_docs(list(DocBin().from_bytes(saved).get_docs(nlp.vocab)))
    [spoon] = joined._.treeproof_suspects
    assert spoon._.treeproof.revision.head == spoon.head


def test_wrong_usage_names_the_cause(place):
    with pytest.raises(ValueError, match="either `grammar`"):
        checking()
    with pytest.raises(ValueError, match="after the pipeline's"):
        checking(**place)("Not parsed.")


def test_pipe_estimates_its_stream_once(place, client):
    nlp = checking(**place, repair=True)
    # Each batch is too short for an estimate, and would have its spoon repaired.
    sentences = rows(TREEBANK.read_text() * 2) + rows(PARSE.read_text())
    docs = [doc_of(nlp, [sentence]) for sentence in sentences]
    before = to_conllu(docs)
    with pytest.warns(TreeproofWarning, match="about as accurate as the model"):
        assert to_conllu(nlp.pipe(iter(docs), batch_size=50)) == before
    assert client.repair(to_conllu(docs[-3:]), grammar="example").changed == 1
