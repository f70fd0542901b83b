"""Reviews that parse their text, and that learn from the corrections."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.reviews import EXAMPLE, ZORPS, Review
from tests.support.trees import (
    GOLD,
    KETTLE,
    OTTERS,
    TREEBANK,
    conllu,
    emptied,
    is_tree,
    plain_text,
    rows,
    with_mistakes,
)


@pytest.fixture(scope="module")
def name(server):
    server.build("growing", TREEBANK.read_bytes())
    return "growing"


@pytest.fixture
def review(server, name):
    return Review(server, ZORPS, "text.txt", grammar=name, mode="parse")


def items(review, **query):
    return review.get("/items", limit=100, **query)["items"]


def zorps(review):
    return [words[-2][7] for words in rows(review.export().decode())]


def teach(review, number):
    """Correct "zorp", and keep the sentence's other items."""
    sentence = review.get(f"/sentences/{number}")
    zorp, heads = len(sentence["words"]) - 1, [word["head"] for word in sentence["words"]]
    others = [(each["word"], "keep") for each in sentence["items"] if each["word"] != zorp]
    answer = review.decide(number, (zorp, "change", heads.index(0) + 1, "discourse"), *others)
    assert answer.ok, answer.text


def test_text_is_parsed_and_its_doubtful_words_come_a_sentence_at_a_time(review):
    exported = review.export().decode()
    assert plain_text(exported) == ZORPS
    assert all(is_tree([int(row[6]) for row in words]) for words in rows(exported))
    order = [each["sentence"] for each in items(review)]
    assert order and order == sorted(order, key=order.index)
    assert all(each["probability"] >= 0.25 for each in items(review))


def test_given_arcs_are_not_in_the_queue_and_a_decided_one_has_no_probability(server, name):
    text = emptied(conllu(KETTLE.replace("2/det", "3/aux")), where=lambda row: row[0] != "1")
    review = Review(server, text, grammar=name, mode="parse")
    assert 1 not in [each["word"] for each in items(review)]
    review.decide(1, (2, "keep"))
    [words] = rows(review.export().decode())
    assert words[0][6:8] == ["3", "aux"]
    assert ["Probability" in row[9] for row in words] == [False, False, True, True]


def test_a_round_teaches_the_rest_and_loses_no_decision(review, server, name):
    assert "discourse" not in zorps(review)
    for number in range(1, 9):
        teach(review, number)
    before = review.get("/log")["decisions"], rows(review.export().decode())[:8]
    review.request("PUT", "/claims/ana", body=json.dumps({"sentence": 12}))
    job = review.learn()
    assert job["state"] == "finished", job["error"]
    assert (review.get("/log")["decisions"], rows(review.export().decode())[:8]) == before
    # The last sentence is open in someone's browser, and so stays as it is.
    assert [each == "discourse" for each in zorps(review)] == [True] * 11 + [False]
    assert review.get()["progress"]["items"] == len(items(review))

    rounds = review.get("/rounds")
    first, second = rounds["rounds"]
    words = len("".join(ZORPS.splitlines(keepends=True)[:8]).split())
    assert (second["version"], second["learned_words"]) == (job["result"]["version"], words)
    assert first["errors"] == first["sentences"] > 0 == second["sentences"]
    assert first["accuracy"] == round(100 * (1 - first["errors"] / first["words"]), 1)
    active = server.request("GET", f"/v1/grammars/{name}").json()["version"]
    assert active == rounds["active"] == first["version"] != second["version"]


def test_a_decision_on_a_tree_that_was_replaced_meanwhile_is_refused(review):
    for number in range(1, 9):
        teach(review, number)
    review.learn()
    assert review.decide(9, (7, "keep"), version=0).status_code == 409
    assert review.decide(9, (7, "keep")).ok


def test_another_parsers_trees_stay_and_its_open_items_are_ranked_again(server, name):
    review = Review(server, EXAMPLE.read_text(), grammar=name, top=8)
    first, *rest = items(review)
    review.decide(first["sentence"], (first["word"], "keep"))
    assert review.learn()["state"] == "finished"
    assert review.export() == EXAMPLE.read_bytes()
    again = items(review, status="open")
    assert sorted((i["sentence"], i["word"]) for i in again) == sorted(
        (i["sentence"], i["word"]) for i in rest
    )
    moved = [each["probability"] for each in again if each["sentence"] != first["sentence"]]
    assert moved == sorted(moved, reverse=True) and again[-1]["rank"] > 8


def test_a_grammar_without_its_treebank_asks_for_it(server):
    server.build("wordless", TREEBANK.read_bytes(), examples="false")
    review = Review(server, ZORPS, grammar="wordless", mode="parse")
    assert review.get("/rounds")["needs_treebank"]
    teach(review, 1)
    assert "does not hold its treebank" in review.learn()["error"]
    assert "not the treebank" in review.learn(EXAMPLE.read_bytes())["error"]
    assert review.learn(TREEBANK.read_bytes())["state"] == "finished"


def test_there_must_be_a_decision_and_a_stored_grammar(review, server):
    assert "nothing to learn" in review.learn()["error"]
    refused = Review(server, conllu(KETTLE), mode="consistency").request("POST", "/rounds")
    assert (refused.status_code, "stored grammar" in refused.text) == (422, True)


def test_sentences_that_came_complete_are_learned_from(server, name):
    review = Review(server, conllu(KETTLE) + emptied(conllu(OTTERS)), grammar=name, mode="parse")
    assert review.learn()["result"]["learned_words"] == 4


def test_no_suggestion_in_the_queue_moves_a_given_head(server, name):
    text = emptied(with_mistakes(GOLD.read_text(), share=0.5), [7])
    review = Review(server, text, grammar=name, mode="parse")
    assert items(review) and {each["change"] for each in items(review)} <= {"label", "none", "tag"}


def test_of_rounds_that_start_at_one_moment_just_one_runs(review):
    teach(review, 1)
    with ThreadPoolExecutor() as pool:
        answers = pool.map(lambda _: review.request("POST", "/rounds").status_code, range(3))
    assert sorted(answers) == [202, 409, 409]


def test_the_export_of_plain_text_is_named_as_conllu(review):
    assert "text.conllu" in review.request("GET", "/export").headers["Content-Disposition"]
