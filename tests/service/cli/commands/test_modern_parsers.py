"""Estimates and second opinions, which every way in must treat alike."""

import json
from pathlib import Path

import pytest

from tests.support.parsers import OTHER, POOR, RIGHT
from tests.support.trees import KETTLE, OTTERS, PARSE, TREEBANK, arcs, conllu, errors
from treeproof import load_grammar
from treeproof_client import Client

JSON = "--format=json"


@pytest.fixture(autouse=True)
def _files(treeproof):
    for name, text in {"poor": POOR, "right": RIGHT, "other": OTHER}.items():
        Path(name).write_text(text)


@pytest.fixture
def served(treeproof, server):
    """Runs a command with the server's grammar."""
    return lambda *given, **more: treeproof(
        *given, "--grammar=example", f"--server={server.url}", **more
    )


@pytest.fixture
def exported(server):
    Path("example.grammar").write_bytes(
        server.request("GET", "/v1/grammars/example/export").content
    )
    return load_grammar("example.grammar")


@pytest.fixture
def stored(treeproof, exported, redis_url):
    treeproof("grammar", "import", "g", "example.grammar", "--redis", redis_url)
    return lambda *given, **more: treeproof(*given, "--grammar=g", "--redis", redis_url, **more)


def scores(answer):
    return [word["score"] for sentence in answer["sentences"] for word in sentence["words"]]


def test_a_good_parser_is_left_alone_unless_a_lead_is_given(stored):
    good = RIGHT + PARSE.read_text()
    done = stored("repair", "-", stdin=good)
    assert done.text == good
    assert "about as accurate as the model, so nothing was changed." in done.errors
    overruled = stored("repair", "-", "--lead=0.65", stdin=good)
    assert overruled.text != good and "about as accurate" not in overruled.errors
    assert "Repaired 1 of" in stored("repair", PARSE).errors


def test_a_poor_parser_gets_more_repairs_than_by_the_cautious_lead(stored):
    done, cautious = stored("repair", "poor"), stored("repair", "poor", "--lead=0.65")
    assert "less accurate than the model" in done.errors
    assert done.text.count("OldHead") > cautious.text.count("OldHead")
    assert errors(done.text, RIGHT) < errors(POOR, RIGHT) / 20


def test_every_way_in_makes_the_same_repairs(stored, served, server, exported):
    # The second half alone would be left as it is.
    good = RIGHT * 2 + PARSE.read_text()
    text = POOR + good
    Path("mixed").write_text(text)
    expected = stored("repair", "mixed").text
    assert stored("repair", "-", stdin=good).text == good and not expected.endswith(good)
    assert stored("repair", "mixed", "--jobs=2").text == served("repair", "mixed").text == expected
    assert server.request("POST", "/v1/grammars/example/repair", text).text == expected
    assert exported.repair(text).text == expected
    with Client(server.url, batch_bytes=50_000) as client:
        repaired = client.repair(text, grammar="example")
        assert (repaired.text, repaired.conclusion) == (expected, exported.repair(text).conclusion)
        assert client.estimate(text, grammar="example") == exported.estimate(text)


def test_plain_scores_depend_on_their_own_sentence_alone(stored):
    alone = scores(stored("check", "poor", JSON).json)
    assert scores(stored("check", "poor", "right", JSON).json)[: len(alone)] == alone


def test_an_estimate_is_stored_as_a_profile_and_follows_a_rebuild(stored, treeproof, redis_url):
    made = stored("calibrate", "p", "poor", JSON).json
    assert made["estimate"]["is_weaker"] and made["words"] == len(arcs(POOR))
    answer = stored("check", "poor", "--profile=p", JSON).json
    expected = sum(sentence["expected_errors"] for sentence in answer["sentences"])
    assert answer["calibrated"] and expected == pytest.approx(made["errors"], rel=0.05)
    assert stored("repair", "poor", "--profile=p").text == stored("repair", "poor").text

    stored("calibrate", "good", "right")
    assert "nothing was changed" in stored("repair", PARSE, "--profile=good").errors
    build = "grammar", "build", "g", TREEBANK, "--redis", redis_url, JSON
    assert treeproof(*build).json["profiles"] == ["good", "p"]
    assert "an estimated" in treeproof("grammar", "show", "g", "--redis", redis_url).text


def test_an_estimate_needs_enough_words_and_no_confidence(stored):
    assert "takes 2,000" in stored("calibrate", "p", PARSE, code=2).errors
    assert "corrected copy" in stored("calibrate", "p", "poor", "--confidence=C", code=2).errors


def test_a_good_second_opinion_finds_errors_that_the_model_shares(stored):
    gold = RIGHT.replace("\tobl\t", "\tnmod\t", 10)
    Path("gold").write_text(gold)
    evaluate, opinion = ("evaluate", "poor", "--gold=gold", JSON), "--second-opinion=gold"
    alone, together = (stored(*evaluate, *more).json["methods"] for more in ([], [opinion]))
    assert alone[0]["method"] == "contrast" and together[1:] == alone[1:]
    assert alone[0]["flagged"]["recall"] < together[0]["flagged"]["recall"]
    left = [errors(stored("repair", "poor", *more).text, gold) for more in ([], [opinion])]
    assert left[1] < left[0]


def test_the_reason_says_who_disagrees_although_the_words_are_split_differently(stored):
    Path("a").write_text(conllu(KETTLE, OTTERS.replace("2/obj", "2/nsubj")))
    joined = "Theket/DET/2/det tle/NOUN/3/nsubj hums/VERB/0/root softly/ADV/3/advmod "
    Path("b").write_text(
        conllu(f"{joined}Otters/NOUN/6/nsubj stack/VERB/3/conj pebbles/NOUN/6/obj")
    )
    done = stored("check", "a", "--second-opinion=b")
    assert 'because    The parse in "b" has obj of "stack" (2).' in done.text
    assert done.text.count("The parse in") == 1 and "one moderate weight" in done.errors


def test_every_way_in_gives_the_same_scores_with_second_opinions(stored, served, server, exported):
    check = "check", "poor", "--second-opinion=right", "--second-opinion=other", JSON
    expected = stored(*check).json
    good, poor = expected["estimate"]["second_opinion_weights"]
    assert good > 10 * poor
    for answer in stored(*check, "--jobs=2").json, served(*check).json:
        assert scores(answer) == scores(expected)
    others = {"second_opinions": [Path("right"), Path("other")]}
    with Client(server.url, batch_bytes=10_000) as client:
        job = client.score_corpus(POOR, grammar="example", format="json", **others)
        assert scores(json.loads(client.result(job.id))) == scores(expected)
        for found in (
            client.score(POOR, grammar="example", **others),
            exported.score(POOR, **others),
        ):
            assert [word.score for s in found.sentences for word in s.words] == scores(expected)
        repaired = client.repair(POOR, grammar="example", **others).text
    assert repaired == stored("repair", *check[1:-1]).text == served("repair", *check[1:-1]).text
    assert scores(served("job", "score", *check[1:]).json) == scores(expected)


def test_a_profile_weighs_its_second_opinions_and_asks_for_them(stored):
    opinions = "--second-opinion=other", "--second-opinion=right"
    made = stored("calibrate", "p", "poor", "--gold=right", *opinions, JSON).json
    poor, good = made["second_opinion_weights"]
    assert good == 4 > poor
    assert stored("check", "poor", "--profile=p", *opinions, JSON).json["calibrated"]
    assert (
        "with 2 second opinions, and this parse has 0"
        in stored("check", "poor", "--profile=p", code=2).errors
    )


def test_a_review_keeps_its_second_opinions_after_a_change(server):
    with Client(server.url) as client:
        id = client.start_review(OTHER, grammar="example", second_opinions=[Path("right")])["id"]
        sentences = (
            client.review_sentence(id, n["sentence"]) for n in client.review_items(id)["items"]
        )
        sentence = next(each for each in sentences if len(each["doubts"]) > 1)
        first = sentence["doubts"][0]
        assert first["reasons"][0].startswith('The parse in "right" has')
        word = {
            "word": first["word"],
            "decision": "change",
            "revision": {"head": sentence["words"][first["word"] - 1]["head"], "deprel": "dep"},
        }
        change = {"sentence": sentence["sentence"], "version": 0, "words": [word]}
        [after] = client.decide(id, {"sentences": [change]})["sentences"]
        reasons = {doubt["word"]: doubt["reasons"][0] for doubt in after["doubts"]}
        assert 'The parse in "right"' in reasons[first["word"]]
        client.delete_review(id)


@pytest.mark.parametrize(
    ("opinion", "options", "message"),
    [
        (conllu(KETTLE), [], "the second opinion ends before it"),
        (conllu(KETTLE, OTTERS, KETTLE), [], "the parse ends before it"),
        (conllu(KETTLE, KETTLE), [], 'the parse has "Otters", and b:6 has "The"'),
        (conllu(KETTLE, OTTERS), ["--method=wall"], "go with encoder or contrast, not wall"),
        (conllu(KETTLE, OTTERS), ["--second-opinion=b"] * 8, "at most 8"),
    ],
)
def test_a_second_opinion_that_does_not_fit_is_refused(stored, opinion, options, message):
    Path("b").write_text(opinion)
    done = stored(
        "check", "-", "--second-opinion=b", *options, JSON, stdin=conllu(KETTLE, OTTERS), code=2
    )
    assert message in done.errors and not done.bytes


def test_a_broken_second_opinion_costs_no_sentence_of_the_parse(stored):
    Path("b").write_text(conllu(KETTLE.replace("/2/", "/9/"), OTTERS))
    parse = {"stdin": conllu(KETTLE, OTTERS)}
    answer = stored("check", "-", "--second-opinion=b", JSON, **parse).json
    assert scores(answer)[:4] == scores(stored("check", "-", JSON, **parse).json)[:4]
    [skipped] = (each for each in answer["warnings"] if each["code"] == "skipped_opinion")
    assert skipped["line"] is None and "b:1: " in skipped["message"]
    Path("b").write_text(RIGHT.replace("\t3\tdet", "\t99\tdet", 1))
    for gold in [], ["--gold=right"]:
        assert (
            "was left out. b:2:"
            in stored("calibrate", "p", "poor", "--second-opinion=b", *gold).errors
        )


def test_a_second_opinion_in_another_scheme_gets_a_warning(stored):
    Path("spacy").write_text(RIGHT.replace("\tobl\t", "\tpobj\t").replace("\tcase\t", "\tprep\t"))
    warning = stored("check", "poor", "--second-opinion=spacy").errors
    assert 'In the second opinion "spacy"' in warning and "looks like spaCy's" in warning
    assert "scheme" not in stored("check", "poor", "--second-opinion=right").errors


def test_a_second_opinion_is_not_overwritten(stored):
    stored("repair", "poor", "--second-opinion=right", "-o", "right", code=2)
    assert Path("right").read_text() == RIGHT


def test_raw_text_is_evaluated_and_calibrated(stored, treeproof, server):
    Path("split").write_text(conllu("Theket/DET/2/det tle/NOUN/3/nsubj hums/VERB/0/root") + POOR)
    Path("gold").write_text(conllu(KETTLE.rpartition(" ")[0]) + RIGHT)
    shown = stored("evaluate", "split", "--gold=gold", "--method=contrast").text
    assert "2 words of the parse and 2 of the gold file could not be aligned" in shown
    assert "Errors by the length of the gold arc" in shown
    made = stored("calibrate", "p", "split", "--gold=gold", JSON).json
    assert made["errors"] == errors(POOR, RIGHT) + 2
    assert [warning["code"] for warning in made["warnings"]] == ["unaligned_words"]
    remote = f"--server={server.url}"
    treeproof("grammar", "import", "raw", "example.grammar", remote)
    there = treeproof("calibrate", "p", "split", "--gold=gold", "--grammar=raw", remote, JSON).json
    treeproof("grammar", "delete", "raw", remote)
    assert (there["errors"], there["warnings"]) == (made["errors"], made["warnings"])
