from pathlib import Path

from tests.support.agreement import CLEAN, ERRORS, cell, spoiled
from tests.support.pages import assert_usable, choose_file, downloaded, press, shows


def test_an_annotator_accepts_a_feature_and_edits_the_other_cells(page, server, treeproof):
    upload = spoiled(ERRORS["feats"])
    page.goto(server.url)
    page.get_by_placeholder("Your name").fill("Ana")
    choose_file(page, upload)
    page.get_by_label("Audit against itself").check()
    page.get_by_role("button", name="Start the review").click()
    gender = cell(30, 1, "feats").split("|")[1]
    shows(page, ".analyses .suggested", gender)
    shows(page, ".analyses .cells", "lemma le")
    shows(page, ".evidence", "does not agree with its head")
    assert_usable(page)
    press(page, "m", *"la la", "Enter")
    shows(page, ".toast", "lemma la la")
    page.get_by_label("Show").select_option("")
    page.locator(".items button").first.click()
    press(page, "e", *gender, "Enter")
    shows(page, ".toast", f"lemma la la, {gender}")
    page.locator(".items button").first.click()
    press(page, "e", *"no Case", "Enter")
    shows(page, ".toast", "no Case")

    page.get_by_role("link", name="Export", exact=True).first.click()
    expected = spoiled((30, 1, "lemma", "la la"), (30, 1, "feats", gender))
    assert downloaded(page, "Download the corrected file") == expected != CLEAN
    Path("a.conllu").write_text(upload)
    treeproof("apply", "-", "a.conllu", "--in-place", stdin=downloaded(page, "Download the log"))
    assert Path("a.conllu").read_text() == expected
