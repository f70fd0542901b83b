"""All that a decision needs is in view in a laptop's window."""

import pytest

from tests.support.pages import press, shows, visit
from tests.support.reviews import Review
from tests.support.trees import conllu

COMMENTS = "".join(f"# note{n} = {'a long remark ' * 12}\n" for n in range(6))
# Gives the elements that are missing, or that are clipped or covered at one of their corners.
HIDDEN = """selectors => selectors.filter(selector => {
  const nodes = [...document.querySelectorAll(selector)];
  return !nodes.length || nodes.some(node => {
    const {left, top, right, bottom} = node.getBoundingClientRect();
    const frame = node.closest('.tree, .text, .analyses, .dock');
    return [[left + 1, top + 1], [right - 1, bottom - 1]].some(
      ([x, y]) => !frame.contains(document.elementFromPoint(x, y)));
  });
})"""
ALWAYS = [".text .cursor", ".word.cursor", ".arc.cursor", ".label.cursor", ".analyses dl > div"]


def forty_words():
    """Each noun hangs from the verb, so the arcs stack high. The last has a far and wrong head."""
    words = ["Otters/NOUN/2/nsubj", "stack/VERB/0/root"]
    for first in range(3, 39, 3):
        words += [
            f"beside/ADP/{first + 2}/case",
            f"the/DET/{first + 2}/det",
            "riverbank/NOUN/2/obl",
        ]
    return conllu(" ".join([*words, "every/DET/40/det", "morning/NOUN/1/aux"]))


@pytest.fixture
def review(server):
    return Review(server, COMMENTS + forty_words(), grammar="example", top=12)


def test_the_word_both_arcs_the_suggestion_and_the_alternatives_are_in_view(page, review):
    visit(page, review)
    offered = set()
    for item in review.get("/items")["items"]:
        [doubt] = [
            each for each in review.get("/sentences/1")["doubts"] if each["word"] == item["word"]
        ]
        more = [".arc.suggested", ".label.suggested"] * bool(doubt["suggestion"])
        more += [".analyses .other button"] * bool(doubt["alternatives"])
        assert page.evaluate(HIDDEN, [*ALWAYS, *more, ".actions button"]) == [], item
        assert page.locator(".form").first.bounding_box()["height"] > 14
        offered.update(more)
        press(page, "ArrowDown")
    assert len(offered) == 3


def test_who_decided_stays_in_view_with_the_question_about_it(page, review):
    review.decide(1, (40, "keep"), author="Ana")
    visit(page, review, "/sentences/1?word=40")
    press(page, "a")
    assert page.evaluate(HIDDEN, [*ALWAYS, ".decided", ".refusal"]) == []
    press(page, "Escape")


def test_the_head_picker_covers_no_word_and_brings_each_head_into_view(page, review):
    visit(page, review, "/sentences/1?word=40")
    press(page, "h", *"20")
    shows(page, ".word", "20 NOUN")
    assert page.evaluate(HIDDEN, [*ALWAYS, ".word", ".arc.chosen", ".picker input"]) == []


def test_folded_words_and_comments_can_be_shown(page, review):
    visit(page, review, "/sentences/1?word=40")
    assert (page.locator(".word.folded").count(), page.locator(".comment:visible").count()) == (
        1,
        0,
    )
    press(page, "v")
    page.get_by_text("6 comments").click()
    assert (page.locator(".word").count(), page.locator(".comment:visible").count()) == (40, 6)
