from tests.support.pages import WORD, assert_usable, choose_file, downloaded, press, shows, visit
from tests.support.reviews import ZORPS, Review
from tests.support.trees import TREEBANK, plain_text


def test_text_is_parsed_corrected_and_learned_from(page, server):
    server.build("grown", TREEBANK.read_bytes())
    page.goto(f"{server.url}/#/?grammar=grown")
    page.get_by_label("Parse and correct").check()
    choose_file(page, ZORPS, "text.txt")
    page.get_by_role("button", name="Start the review").click()
    shows(page, ".about", "Parsed with grown@")
    press(page, *"kkkk")
    page.get_by_role("link", name="Learn").click()
    page.get_by_role("button", name="Learn from the corrections").click()
    page.get_by_role("button", name="Make active").click()
    page.locator("dialog").get_by_role("button", name="Make it active").click()
    shows(page, "tbody tr:last-child .badge", "active")
    shows(page, "tbody tr:first-child", "100.0%")
    assert_usable(page)
    page.get_by_role("link", name="Export").click()
    assert plain_text(downloaded(page, "Download the corrected file")) == ZORPS


def test_work_goes_on_through_a_colleagues_round(page, server):
    server.build("shared", TREEBANK.read_bytes())
    review = Review(server, ZORPS, grammar="shared", mode="parse")
    visit(page, review)
    press(page, "k")
    assert review.learn()["state"] == "finished"
    while "new order" not in page.inner_text(".toast"):
        assert page.locator(WORD).count()
        press(page, "k")
    reviewed = review.get()["progress"]["reviewed"]
    press(page, "k")
    assert review.get()["progress"]["reviewed"] == reviewed + 1


def test_the_page_asks_for_a_treebank_that_the_grammar_lacks(page, server):
    server.build("bare", TREEBANK.read_bytes(), examples="false")
    visit(page, Review(server, ZORPS, grammar="bare", mode="parse"))
    press(page, "k")
    page.get_by_role("link", name="Learn").click()
    learn = page.get_by_role("button", name="Learn from the corrections")
    learn.click()
    shows(page, ".error", "Choose or drop the treebank")
    choose_file(page, TREEBANK.read_text())
    learn.click()
    shows(page, "tbody tr:nth-child(2)", "Make active")
