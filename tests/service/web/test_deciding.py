"""One person's slips: none of them may spoil a decision."""

import pytest
from playwright.sync_api import expect

from tests.support.pages import WORD, press, shows, visit
from tests.support.reviews import EXAMPLE, HEBREW, SPOON, TOWN_HALLS, Review, arcs
from tests.support.trees import conllu

# "pebbles" and "spoon" both have a wrong label.
TWO_ERRORS = SPOON.replace("soup/NOUN/3/obj/3:obj", "pebbles/NOUN/3/det/3:det")


@pytest.fixture
def review(server, page):
    started = Review(server, conllu(SPOON), grammar="example", top=2)
    visit(page, started)
    return started


@pytest.mark.parametrize("reloads", [False, True])
def test_undo_returns_to_the_word_that_it_undid_and_names_it(page, server, reloads):
    review = Review(server, conllu(TWO_ERRORS), grammar="example", top=2)
    visit(page, review)
    page.get_by_label("Finish a sentence").check()
    first = page.inner_text(f"{WORD} bdi")
    press(page, "a")
    second = page.inner_text(f"{WORD} bdi")
    press(page, "a")
    if reloads:
        page.reload()
        page.wait_for_selector(".review")
    press(page, "u")
    shows(page, ".toast", f"Undid accepting the suggestion for {second}.")
    shows(page, WORD, second)
    press(page, "k")
    decisions = {each["form"]: each["decision"] for each in review.get("/log")["decisions"]}
    assert decisions == {first: "accept", second: "keep"}


def test_the_cursor_stays_on_a_neighbour_that_was_changed(page, review):
    press(page, "ArrowLeft", "l", *"amod", "Enter", "t", *"ADJ", "Enter")
    assert "a\t_\tADJ\t_\t_\t8\tamod" in review.export().decode()
    press(page, "ArrowLeft", "u")
    shows(page, ".toast", "Undid changing a.")
    shows(page, WORD, "a7")


def test_the_list_shows_what_was_chosen_and_a_decided_word_is_not_skipped(page, review):
    press(page, "l", *"obj", "Enter")
    shows(page, ".items .corrected", "nmod → obj")
    visit(page, review, "/queue?status=all&at=1")
    shows(page, ".items .corrected", "nmod → obj")
    press(page, "s")
    shows(page, ".toast", "spoon stays as anonymous decided")
    assert len(review.get("/history")["decisions"]) == 1


def test_moving_on_does_not_drop_an_unsaved_change(page, review):
    press(page, "r", "ArrowDown")
    shows(page, ".toast", "not saved yet")
    page.locator(".items button").nth(1).click()
    page.get_by_role("link", name="Export").click()
    shows(page, ".analyses .unsaved", "root")
    press(page, "Escape", "ArrowDown")
    expect(page.locator(".items [aria-current] .mark")).to_have_text("2")


def test_a_double_click_decides_once(page, server):
    def slow_double_click(name):
        """The second click comes after the page has moved on."""
        page.get_by_role("button", name=name, exact=True).hover()
        for count in 1, 2:
            page.mouse.down(click_count=count)
            page.mouse.up(click_count=count)
            page.wait_for_selector("body:not([data-busy])")

    review = Review(server, EXAMPLE.read_text(), grammar="example")
    visit(page, review)
    slow_double_click("Keep")
    assert review.get()["progress"]["reviewed"] == 1
    review = Review(server, TOWN_HALLS, mode="consistency")
    visit(page, review)
    slow_double_click("Both")
    assert review.get()["groups_judged"] == 1


@pytest.mark.parametrize(("key", "value"), [("l", "nsbuj"), ("t", "NUON"), ("e", "Csae=Dat")])
def test_a_value_that_nobody_has_used_must_be_confirmed(page, review, key, value):
    press(page, key, *value, "Enter", "Enter")
    shows(page, ".refusal", value)
    assert value not in review.export().decode()
    press(page, "y")
    assert value in review.export().decode()


def test_a_mistyped_label_can_be_typed_again(page, review):
    press(page, "l", *"nsbuj", "Enter", "l", *"obl", "Enter")
    assert arcs(review)[7] == ("3", "obl")


def test_the_left_arrow_goes_left_in_right_to_left_text_also_among_heads(page, server):
    def middle(selector):
        box = page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2

    visit(page, Review(server, conllu(HEBREW), grammar="example", top=5), "/sentences/1?word=1")
    for opening, selectors in (
        ((), [".word.cursor"]),
        (("h",), [".arc.chosen", ".options [aria-selected=true]"]),
    ):
        press(page, *opening, "ArrowLeft")
        before = [*map(middle, selectors)]
        press(page, "ArrowLeft")
        assert all(middle(each) < x for each, x in zip(selectors, before, strict=True))
        press(page, "ArrowRight", "ArrowRight")
