from playwright.sync_api import expect

from tests.support.pages import assert_usable, press, shows, visit
from tests.support.reviews import SPOON, TOWN_HALLS, Review, many_town_halls
from tests.support.trees import conllu


def visit_town_halls(page, server, text=TOWN_HALLS):
    """Gives the review, and the keys of the commoner and of the rarer variant."""
    review = Review(server, text, mode="consistency")
    [group] = [g for g in review.get("/groups")["groups"] if g["text"] == "town hall"]
    visit(page, review, f"/groups/{group['id']}")
    return review, *("12" if group["counts"][0] > group["counts"][1] else "21")


def apply(page, instances):
    page.keyboard.press("a")
    shows(page, "dialog", f"Change {instances} instances")
    press(page, "Enter")


def counts(page):
    return sorted(page.locator(".phrase").first.locator(".count").all_inner_texts())


def test_applying_one_variant_and_then_the_other_leaves_only_the_other(page, server):
    review, commoner, rarer = visit_town_halls(page, server)
    press(page, commoner)
    apply(page, 2)
    assert counts(page) == ["0", "5"]
    press(page, rarer)
    apply(page, 5)
    exported = review.export().decode()
    assert (exported.count("\tflat"), exported.count("compound")) == (5, 0)
    assert exported.split("\n\n")[3:] == TOWN_HALLS.split("\n\n")[3:]
    shows(page, ".decided", "3 instances changed")


def test_changes_that_outlast_their_verdict_are_shown_and_can_be_taken_back(page, server):
    review, commoner, _ = visit_town_halls(page, server)
    press(page, commoner)
    apply(page, 2)
    press(page, commoner)
    shows(page, ".toast", "stay, until Z takes them back")
    page.reload()
    shows(page, ".decided", "2 instances changed since the upload")
    assert_usable(page)
    page.keyboard.press("z")
    page.locator("dialog").get_by_role("button", name="Take them back").click()
    expect(page.locator(".decided")).to_have_count(0)
    assert (review.export().decode(), counts(page)) == (TOWN_HALLS, ["2", "3"])


def test_places_past_the_twentieth_can_be_seen(page, server):
    visit_town_halls(page, server, many_town_halls(45))
    page.get_by_text("43 more").click()
    page.get_by_role("button", name="Show more of the other 25").click()
    shows(page, ".instances li", "saw44")


def test_a_treebank_that_was_added_twice_can_be_checked_as_one(page, server):
    files = [("file", (name, TOWN_HALLS)) for name in ("a.conllu", "b.conllu")]
    visit(page, Review(server, files, mode="consistency"))
    shows(page, ".annotators", "compared as two annotators, who differ in none")
    page.get_by_role("button", name="Check them as one treebank").click()
    shows(page, ".items", "town hall")
    assert page.locator(".annotators").count() == 0


def test_each_annotators_side_is_named_by_its_file_and_counted_once(page, server):
    texts = {
        "zoe.conllu": SPOON.replace("3/nmod", "5/nmod"),
        "ana.conllu": SPOON.replace("nmod", "obl"),
    }
    for names in [*texts], [*texts][::-1]:
        review = Review(
            server, [("file", (n, conllu(texts[n]))) for n in names], mode="consistency"
        )
        assert {tuple(each["counts"]) for each in review.get("/groups")["groups"]} == {(1, 1)}
        visit(page, review)
        assert page.locator(".variant .file").all_inner_texts() == names * 2
    press(page, "1")
    shows(page, ".badge", "ana.conllu is right")
    assert_usable(page)
