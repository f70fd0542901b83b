"""Two people in one review, each in a browser of their own."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.pages import WORD, assert_usable, downloaded, press, shows, visit
from tests.support.reviews import EXAMPLE, MANY_GROUPS, SPOON, TOWN_HALLS, Review, arcs
from tests.support.trees import conllu, rows


@pytest.fixture
def ana(page):
    return page


@pytest.fixture
def ben(other_page):
    return other_page


@pytest.fixture
def review(server, ana, ben):
    """Both have the spoon open, and have decided nothing."""
    started = Review(server, conllu(SPOON), grammar="example", top=1)
    visit(ana, started, "/queue?at=1", "Ana")
    visit(ben, started, "/queue?at=1", "Ben")
    return started


def steps(review):
    return [(each["author"], each["decision"]) for each in review.get("/history")["decisions"]]


def test_two_people_get_their_own_sentences_and_see_each_other(ana, ben, server):
    review = Review(server, EXAMPLE.read_text(), grammar="example", top=8)
    visit(ana, review, name="Ana")
    visit(ben, review, name="Ben")
    shows(ben, ".team", "Ana is at item 1")
    assert_usable(ben)
    for _ in range(3):
        assert ana.inner_text(".source span") != ben.inner_text(".source span")
        press(ana, "k")
        press(ben, "k")
    shows(ben, ".items .colleague", "Ana")
    assert sorted(steps(review)) == [("Ana", "keep")] * 3 + [("Ben", "keep")] * 3


def test_the_last_sentence_stays_with_whoever_has_it_until_they_leave(ana, ben, server):
    review = Review(server, conllu(SPOON), grammar="example", top=1)
    visit(ana, review, name="Ana")
    visit(ben, review, name="Ben")
    shows(ben, ".state", "others have open: Ana")
    with ana.expect_response(lambda answer: answer.request.method == "DELETE"):
        ana.get_by_role("link", name="Export").click()
    ben.reload()
    shows(ben, WORD, "spoon")


def test_a_colleagues_decision_is_plain_and_is_replaced_only_deliberately(ana, ben, server):
    review = Review(server, EXAMPLE.read_text(), grammar="example")
    visit(ben, review, name="Ben")
    second = review.get("/items")["items"][1]
    visit(ana, review, "/queue?at=2", "Ana")
    press(ana, "k")
    press(ben, "ArrowDown")
    shows(ben, WORD, second["form"])
    shows(ben, ".decided", "Kept by Ana")
    assert ben.locator(".label.suggested").count() == 0
    press(ben, "a", "a", "Enter")
    shows(ben, ".refusal", f"Ana kept {second['form']}. Yours would replace")
    assert_usable(ben)
    assert steps(review) == [("Ana", "keep")]
    press(ben, "y")
    ben.get_by_role("link", name="Export").click()
    history = json.loads(downloaded(ben, "Download the history"))["decisions"]
    assert [each["author"] for each in history] == ["Ana", "Ben"]
    assert [each["author"] for each in review.get("/log")["decisions"]] == ["Ben"]


def test_k_agrees_with_a_correction_and_never_undoes_it(ana, ben, review):
    press(ana, "a")
    visit(ben, review, "/sentences/1?word=8")
    press(ben, "a")
    shows(ben, ".toast", "K keeps the word as it is")
    shows(ben, ".actions .primary", "Agree")
    press(ben, "k", "k")
    shows(ben, ".decided", "Agreed: Ben")
    assert (arcs(review)[7], steps(review)) == (("3", "obl"), [("Ana", "accept"), ("Ben", "agree")])
    press(ben, "z")
    shows(ben, ".refusal", "Ana corrected spoon")
    press(ben, "y")
    shows(ben, ".toast", "Restored spoon")
    shows(ben, ".history", "Accepted by Ana: obl of ate")
    assert arcs(review)[7] == ("3", "nmod")


def test_k_does_not_undo_a_correction_that_was_not_yet_in_view(ana, ben, review):
    press(ana, "a")
    press(ben, "k")
    shows(ben, ".refusal", "Meanwhile, Ana corrected spoon")
    press(ben, "k")
    assert (arcs(review)[7], steps(review)) == (("3", "obl"), [("Ana", "accept"), ("Ben", "agree")])


def test_work_on_another_word_of_the_sentence_refuses_nothing(ana, ben, review):
    press(ana, "s")
    review.decide(1, (1, "change", 2, "amod"), author="Cy")
    press(ben, "ArrowLeft", "l", *"amod", "Enter")
    shows(ben, ".toast", "a is now amod")
    assert [arcs(review)[n][1] for n in (0, 6)] == ["amod", "amod"]


def test_a_real_conflict_keeps_the_unsaved_edit(ana, ben, review):
    press(ben, "l", *"obj")
    press(ana, "a")
    press(ben, "Enter")
    shows(ben, ".analyses .unsaved", "obj of ate")
    shows(ben, ".decided", "Accepted by Ana")
    press(ben, "y")
    assert arcs(review)[7] == ("3", "obj")


def test_the_key_of_a_colleagues_verdict_agrees_and_another_asks_first(ana, ben, server):
    review = Review(server, TOWN_HALLS, mode="consistency")
    visit(ana, review, name="Ana")
    group = f"/groups/{review.get('/groups')['groups'][0]['id']}"
    press(ana, "1")
    visit(ben, review, group, "Ben")
    ben.keyboard.press("2")
    shows(ben, "dialog", "The first is right · Ana")
    press(ben, "Enter")
    expect(ben.locator("dialog")).to_have_count(0)
    press(ben, "1")
    verdicts = [(each["author"], each["verdict"]) for each in review.get("/history")["verdicts"]]
    assert verdicts == [("Ana", "first"), ("Ben", "first")]
    press(ben, "1")
    shows(ben, ".toast", "it stands")
    shows(ben, ".badge", "Ana, Ben")
    press(ben, "ArrowRight")
    ben.keyboard.press("2")
    shows(ben, "dialog", "Replace a colleague's verdict?")
    assert len(review.get("/history")["verdicts"]) == 2


def test_two_people_start_on_different_groups(ana, ben, server):
    review = Review(server, MANY_GROUPS, mode="consistency")
    visit(ana, review, name="Ana")
    visit(ben, review, name="Ben")
    shows(ben, ".items .colleague", "Ana")
    assert ana.url != ben.url


def test_a_late_change_of_the_tag_leaves_a_colleagues_arc(ana, ben, review):
    press(ben, "t", *"PROPN")
    press(ana, "a")
    press(ben, "Enter", "y")
    assert rows(review.export().decode())[0][7][3:8] == ["PROPN", "_", "_", "3", "obl"]


def test_each_question_needs_its_own_answer(ana, ben, review):
    press(ana, "a")
    visit(ben, review, "/sentences/1?word=8")
    press(ben, "l", *"nsbuj", "Enter", "y")
    shows(ben, ".refusal", "has the label nsbuj")
    assert arcs(review)[7] == ("3", "obl")


def test_an_undo_is_in_the_history(ana, review):
    press(ana, "a", "u")
    [step] = review.get("/history")["decisions"]
    assert (step["decision"], step["undone"]["author"]) == ("accept", "Ana")
