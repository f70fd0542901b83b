import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.reviews import PENN, SPOON, TOWN_HALLS, Review, arcs
from tests.support.trees import conllu


@pytest.fixture
def review(server):
    return Review(server, conllu(SPOON), grammar="example", top=8)


def claim(review, holder, **place):
    answer = review.request("PUT", f"/claims/{holder}", body=json.dumps({"author": holder} | place))
    return answer.json()["granted"], answer.json()["others"]


def test_a_claim_turns_away_only_those_who_ask_for_a_free_sentence(review):
    ana = {"author": "Ana", "sentence": 1, "rank": 3}
    assert claim(review, "Ana", sentence=1, rank=3) == (True, [])
    assert claim(review, "Ben", sentence=1, only_if_free=True) == (False, [ana])
    assert claim(review, "Ana", sentence=1, rank=3, only_if_free=True) == (True, [])
    assert claim(review, "Ben", sentence=1) == (True, [ana])
    assert review.decide(1, (8, "accept"), author="Cy").ok
    assert review.request("DELETE", "/claims/Ana").status_code == 204
    assert claim(review, "Ben", sentence=1, only_if_free=True) == (True, [])


def test_decisions_on_different_words_are_all_saved_even_at_one_moment(review):
    def decide(word):
        return review.decide(1, (word, "keep" if word % 2 else "skip"), version=0).status_code

    with ThreadPoolExecutor() as pool:
        assert [*pool.map(decide, range(1, 6))] == [200] * 5
    assert review.decide(1, (8, "change", 3, "obl"), version=0).ok
    assert len(review.get("/log")["decisions"]) == 6


def test_a_skip_is_in_nobodys_way_and_replaces_nothing(review):
    review.decide(1, (8, "skip"), author="Ben")
    assert review.decide(1, (8, "accept"), version=0, author="Ana").ok
    assert review.decide(1, (8, "skip"), version=0, author="Cy").ok
    assert [(each["author"], each["decision"]) for each in review.get("/log")["decisions"]] == [
        ("Ana", "accept")
    ]


@pytest.mark.parametrize(
    ("late", "cause"),
    [
        ((5, "keep"), "nothing was saved"),
        ((8, "change", 5, "nmod"), "close a cycle"),
        # The suggestion may no longer be the one that the author saw.
        ((8, "accept"), "nothing was saved"),
    ],
)
def test_a_real_conflict_names_the_colleague_and_the_word(review, late, cause):
    review.decide(1, (5, "change", 8, "nmod"), author="Ben")
    answer = review.decide(1, late, version=0)
    assert answer.status_code == 409
    assert answer.json()["detail"].startswith(
        'Ben has decided on "soup" (parse.conllu:1) meanwhile'
    )
    assert cause in answer.json()["detail"]


def test_a_sentence_is_not_checked_whole_without_seeing_a_colleagues_change(server):
    review = Review(server, conllu(SPOON), grammar="example", mode="sample")
    review.decide(1, (8, "accept"))
    assert review.decide(1, (0, "keep"), version=0).status_code == 409
    assert review.decide(1, (0, "keep")).json()["progress"]["sampled_errors"] == 1


def test_the_history_keeps_what_was_agreed_with_and_replaced_and_the_log_what_stands(review):
    assert review.decide(1, (8, "agree")).status_code == 422
    review.decide(1, (8, "change", 3, "obl"), author="Ana")
    # Ben comes to the same result without having seen Ana's.
    assert review.decide(1, (8, "change", 3, "obl"), author="Ben", version=0).ok
    [decision] = review.get("/sentences/1")["decisions"]
    assert (decision["author"], [each["author"] for each in decision["agreed"]]) == ("Ana", ["Ben"])
    review.decide(1, (8, "keep"), author="Cy")
    steps = [
        (each["form"], each["author"], each["decision"])
        for each in review.get("/history")["decisions"]
    ]
    assert steps == [("spoon", "Ana", "change"), ("spoon", "Ben", "agree"), ("spoon", "Cy", "keep")]
    assert [each["author"] for each in review.get("/log")["decisions"]] == ["Cy"]
    assert review.get("/sentences/1")["decisions"][0]["agreed"] == []


def test_an_undo_is_refused_only_if_a_later_decision_depends_on_it(review):
    review.decide(1, (6, "change", 5, "case"), id="free")
    review.decide(1, (8, "change", 6, "obj"), id="needs-it", author="Ben")
    review.decide(1, (1, "change", 2, "amod"))
    refused = review.request("DELETE", "/actions/free")
    assert refused.status_code == 409
    for action in "needs-it", "free":
        assert review.request("DELETE", f"/actions/{action}").ok
    assert (arcs(review)[0], arcs(review)[5], arcs(review)[7]) == (
        ("2", "amod"),
        ("8", "case"),
        ("3", "nmod"),
    )


def test_a_group_follows_changes_that_are_made_in_its_sentences(server):
    review = Review(server, TOWN_HALLS, mode="consistency")
    [group] = [g for g in review.get("/groups")["groups"] if g["text"] == "town hall"]
    common = group["counts"].index(3)
    review.decide(4, (3, "change", 4, "compound"), (4, "change", 2, "obj"))
    review.decide(5, (4, "change", 3, "appos"))
    now = review.get(f"/groups/{group['id']}")
    [phrase] = now["phrases"]
    assert (
        now["group"]["counts"][common],
        now["group"]["counts"][1 - common],
        now["group"]["changed"],
    ) == (4, 0, 2)
    assert [each["sentence"] for each in phrase["variants"][common]["instances"]] == [4, 1, 2, 3]
    assert [each["sentence"] for each in phrase["others"]] == [5]
    assert now["group"] in review.get("/groups")["groups"]


def test_the_log_of_a_penn_verdict_says_where_each_variant_is(server):
    review = Review(server, PENN, "trees.mrg")
    review.judge(review.get("/groups")["groups"][:1], "first")
    [verdict] = review.get("/log")["verdicts"]
    places = {(each["file"], each["line"], "NML" in each["analysis"]) for each in verdict["places"]}
    assert places == {("trees.mrg", 1, True), ("trees.mrg", 2, True), ("trees.mrg", 3, False)}
    first_has_it = "NML" in verdict["patterns"][0]
    assert all(
        (each["variant"] == "first") == (("NML" in each["analysis"]) == first_has_it)
        for each in verdict["places"]
    )
