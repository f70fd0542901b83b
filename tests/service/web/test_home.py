"""Starting reviews, and looking after grammars."""

import re

from playwright.sync_api import expect

from tests.support.pages import WORD, choose_file, press, shows, visit
from tests.support.reviews import SPOON, Review
from tests.support.trees import KETTLE, OTTERS, TREEBANK, conllu


def start_sample(page, server, title):
    page.goto(server.url)
    choose_file(page, TREEBANK.read_text())
    page.get_by_label("Review a random sample").check()
    page.get_by_role("combobox", name="Grammar").select_option("example")
    page.get_by_role("spinbutton", name="Words").fill("100")
    page.get_by_label("Title").fill(title)
    page.get_by_role("button", name="Start the review").click()
    page.wait_for_selector(WORD)
    return page.locator(".items b").all_inner_texts()


def test_reviews_have_names_and_a_second_sample_is_another(page, server):
    assert start_sample(page, server, "Monday") != start_sample(page, server, "Tuesday")
    page.get_by_role("button", name="Rename").click()
    page.get_by_label("Title").fill("<b>Friday</b>")
    press(page, "Enter")
    page.get_by_role("link", name="Reviews").click()
    for title in "Monday", "<b>Friday</b>":
        shows(page, ".entries a", title)


def test_a_sample_has_one_count_of_errors(page, server):
    review = Review(server, conllu(SPOON, OTTERS), grammar="example", mode="sample")
    review.decide(1, (8, "accept"), (5, "change", 3, "iobj"), (0, "keep"))
    # This sentence is not checked yet, so it does not count.
    review.decide(2, (3, "change", 2, "iobj"))
    visit(page, review, "/export")
    shows(page, ".meter div", re.compile("^real errors2$"))
    shows(page, ".card", "3 words changed. Of these, 1 in sentences that are not checked yet")
    page.get_by_role("link", name="Reviews").click()
    expect(page.locator(".entries li").first).to_contain_text("1 of 2 reviewed, 2 errors")


def build(page, name, content, file="treebank.conllu"):
    page.set_input_files(".drop input", {"name": file, "mimeType": "text/plain", "buffer": content})
    page.get_by_label("Name, new or existing").fill(name)
    page.get_by_role("button", name="Build the grammar").click()


def test_an_error_points_to_the_field_for_the_encoding(page, server):
    latin = conllu("Crème/NOUN/2/nsubj brûle/VERB/0/root").encode("latin-1")
    page.goto(f"{server.url}/#/grammars")
    build(page, "latin", latin)
    shows(page, ".error", "under Encoding")
    expect(page.locator("main")).not_to_contain_text("--")
    page.get_by_label("Encoding").fill("latin-1")
    build(page, "latin", latin)
    shows(page, ".builds", "is active, from 2 words")
    server.request("DELETE", "/v1/grammars/latin")


def test_an_import_is_confirmed_and_rolling_back_needs_an_earlier_version(page, server):
    server.build("twice", conllu(KETTLE))
    page.goto(f"{server.url}/#/grammars")
    build(page, "twice", server.request("GET", "/v1/grammars/example/export").content, "a.grammar")
    shows(page, ".builds", "was imported and is active")
    button = page.locator(".grammar", has_text="twice").get_by_role("button", name="Roll back")
    button.click()
    expect(button).to_be_disabled()
    server.request("DELETE", "/v1/grammars/twice")
