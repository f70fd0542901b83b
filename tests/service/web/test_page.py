import json
import re
from itertools import pairwise
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.commands import Server, run_in_process
from tests.support.pages import WORD, assert_usable, choose_file, downloaded, press, shows, visit
from tests.support.reviews import (
    BROKEN,
    CHINESE,
    EXAMPLE,
    HEBREW,
    LONG,
    MANY_GROUPS,
    MARKUP,
    PENN,
    SPOON,
    TOWN_HALLS,
    Review,
    arcs,
)
from tests.support.trees import KETTLE, OTTERS, TREEBANK, conllu, rows, with_mistakes


def test_from_an_upload_through_a_restart_to_the_export(page, server, tmp_path):
    upload = conllu(SPOON) + BROKEN + conllu(OTTERS.replace("2/obj", "2/det"))
    with Server(tmp_path) as first:
        exported = server.request("GET", "/v1/grammars/example/export").content
        first.request("POST", "/v1/grammars/example/import", exported)
        page.goto(first.url)
        page.get_by_placeholder("Your name").fill("Ana")
        choose_file(page, upload)
        page.get_by_role("button", name="Start the review").click()
        shows(page, WORD, "pebbles")
        press(page, "l", *"obj", "Enter")
        shows(page, ".toast", "pebbles is now obj of stack2. Rescored")
        page.locator(".items button", has_text="spoon").click()
        shows(page, WORD, "spoon")
    # This one is made while there is no server.
    page.keyboard.press("a")
    shows(page, ".banner", "keeps trying")
    with Server(tmp_path, f"--port={urlsplit(first.url).port}"):
        shows(page, ".toast", "spoon is now obl of ate")
        page.reload()
        shows(page, ".meter div", re.compile(r"^real errors2$"))
        page.get_by_role("link", name="Problems").click()
        shows(page, "td", re.compile(r"parse.conllu:1[01]"))
        page.get_by_role("link", name="Export", exact=True).click()
        corrected = upload.replace("3\tnmod\t3:nmod", "3\tobl\t3:obl")
        corrected = corrected.replace(
            "pebbles\t_\tNOUN\t_\t_\t2\tdet", "pebbles\t_\tNOUN\t_\t_\t2\tobj"
        )
        assert downloaded(page, "Download the corrected file") == corrected
        log = json.loads(downloaded(page, "Download the log"))["decisions"]
        assert [(each["form"], each["author"]) for each in log] == [
            ("pebbles", "Ana"),
            ("spoon", "Ana"),
        ]
        assert_usable(page)


def test_the_example_is_one_click_away_and_all_comes_from_our_host(page, server):
    hosts = set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    policy = page.goto(server.url).headers["content-security-policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy) == (True, False)
    shows(page, "h1", "Proofread")
    assert_usable(page)
    page.get_by_role("button", name="Try the example").click()
    shows(page, ".card", "The suggestion in the treebank")
    assert_usable(page)
    press(page, "a", "k", "s", "a", "u")
    shows(page, ".meter", re.compile(r"reviewed2 / \d+real errors1"))
    assert page.locator(".items .mark").all_inner_texts()[:4] == ["✓", "=", "»", "4"]
    press(page, "d")
    shows(page, ".treeproof-diagram text", page.inner_text(f"{WORD} bdi"))
    page.get_by_role("combobox", name="Label").select_option("mark")
    shows(page, WORD, "after")
    press(page, "a")
    shows(page, ".state", "No more items pass these filters")
    assert hosts == {urlsplit(server.url).netloc}


def test_changes_that_only_go_together_are_made_by_keyboard(page, server):
    review = Review(server, conllu(SPOON), grammar="example")
    before = arcs(review)
    visit(page, review, "/sentences/1?word=8")
    press(page, "h", *"with", "Enter", *"obj", "Enter")
    shows(page, ".refusal", "would close a cycle")
    assert_usable(page)
    assert arcs(review) == before
    press(page, "x")
    assert arcs(review)[5:] == [("3", "nmod"), ("8", "det"), ("6", "obj")]

    # Typed ahead, with no wait for the page.
    press(page, "u", "ArrowLeft", "ArrowLeft", "ArrowLeft")
    page.keyboard.type("rxacl\n")
    shows(page, ".toast", "soup is now root")
    assert arcs(review) == [*before[:2], ("5", "acl"), before[3], ("0", "root"), *before[5:]]


def test_another_persons_decision_is_shown_and_not_overwritten(page, server):
    review = Review(server, conllu(SPOON), grammar="example")
    visit(page, review)
    review.decide(1, (8, "change", 5, "nmod"), author="Ben")
    press(page, "a")
    shows(page, ".refusal", "Meanwhile, Ben corrected spoon")
    shows(page, ".analyses", "Changed by Ben")
    shows(page, ".meter div", re.compile(r"^real errors1$"))
    press(page, "Escape")
    assert arcs(review)[7] == ("5", "nmod")


def test_undoing_takes_back_the_last_thing_done_and_no_more(page, server):
    review = Review(server, conllu(SPOON), grammar="example")
    visit(page, review, "/queue?status=all")
    page.get_by_placeholder("Your name").fill("Ana")
    press(page, "Enter", "a", "p", "a")
    shows(page, ".analyses", "Accepted by Ana,")
    shows(page, ".toast", "no suggestion to accept")
    press(page, "r")
    shows(page, ".refusal", "second root")
    press(page, "u")
    assert (page.locator(".refusal").count(), arcs(review)[7]) == (0, ("3", "obl"))

    # No other word's change could mend this one.
    press(page, "l", *"a b", "Enter", "y")
    shows(page, ".banner", "space")
    assert page.locator(".refusal").count() == 0

    review.decide(1, (8, "change", 3, "iobj"), author="Ben", id="bens")
    press(page, "u")
    shows(page, ".banner", "Ben has decided")
    review.request("DELETE", "/actions/bens")
    press(page, "u")
    assert review.export().decode() == conllu(SPOON)


def visit_town_halls(page, server):
    """Gives the review, and the key of the commoner variant."""
    review = Review(server, TOWN_HALLS, mode="consistency")
    [group] = [g for g in review.get("/groups")["groups"] if g["text"] == "town hall"]
    visit(page, review, f"/groups/{group['id']}")
    return review, str(1 + group["counts"].index(3))


def test_a_group_gets_a_verdict_and_its_variant_is_applied(page, server):
    review, commoner = visit_town_halls(page, server)
    press(page, commoner)
    page.reload()
    shows(page, ".badge", "is right")
    assert_usable(page)
    page.keyboard.press("a")
    shows(page, "dialog", "Change 2 instances")
    assert_usable(page)
    press(page, "Enter")
    assert review.export().decode().count("4\tcompound") == 5
    press(page, "u")
    assert review.export().decode() == TOWN_HALLS

    visit(page, Review(server, PENN, "trees.mrg"))
    shows(page, ".label.differing", "NML")


@pytest.mark.parametrize(("scheme", "width"), [("dark", 1280), ("light", 360)])
def test_any_script_length_and_markup_is_shown_as_it_is(page, server, scheme, width):
    text = conllu(LONG, HEBREW, CHINESE) + f"# note = {MARKUP}\n" + conllu(f"{MARKUP}/X/0/{MARKUP}")
    review = Review(server, text, f"{MARKUP}.conllu".replace("\\", ""), grammar="example", top=200)
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    for number, word, leftward in [(1, 120, False), (2, 4, True), (3, 1, False)]:
        visit(page, review, f"/sentences/{number}?word={word}")
        expect(page.locator(".word.cursor")).to_be_in_viewport(ratio=0.9)
        boxes = page.evaluate(
            "[...document.querySelectorAll('.form')].map(w => w.getBoundingClientRect().toJSON())"
        )
        boxes = boxes[::-1] if leftward else boxes
        assert all(a["right"] <= b["left"] for a, b in pairwise(boxes))
    assert_usable(page)
    visit(page, review, "/sentences/4")
    press(page, "d", "d")
    page.get_by_text("1 comment").click()
    for selector in ".text", ".comment", ".form", ".label":
        shows(page, selector, MARKUP)
    assert page.locator("main :is(img, script)").count() == 0


def test_a_grammar_is_built_and_rolled_back(page, server):
    first = server.build("paged", conllu(KETTLE))["result"]["version"]
    page.goto(f"{server.url}/#/grammars")
    page.get_by_label("Pasted trees").fill(conllu(OTTERS))
    page.get_by_label("Name, new or existing").fill("paged")
    page.get_by_role("button", name="Build the grammar").click()
    shows(page, ".builds", "is active, from 3 words")
    assert_usable(page)
    page.locator(".grammar", has_text="paged").get_by_role("button", name="Roll back").click()
    shows(page, ".toast", f"Version {first} of paged is active")
    shows(page, ".builds", "was built from 3 words")
    expect(page.locator(".builds")).not_to_contain_text(re.compile("is active|Start a review"))
    server.request("DELETE", "/v1/grammars/paged")


def test_it_waits_when_told_to_and_says_what_went_wrong(page, server):
    review = Review(server, EXAMPLE.read_text(), grammar="example")
    busy = {"status": 429, "headers": {"Retry-After": "1"}, "json": {"detail": "Too many."}}
    is_busy = True
    # A route that is added to an open page can miss its next request. And the banner goes once a
    # request succeeds, so the service stays busy until the banner has been seen.
    page.route("**/actions/*", lambda route: route.fulfill(**busy) if is_busy else route.fallback())
    visit(page, review)
    page.keyboard.press("a")
    shows(page, ".banner", "Too many.")
    is_busy = False
    shows(page, ".toast", "is now")
    page.get_by_role("link", name="Reviews").click()
    page.locator(".entries li").first.get_by_role("button").click()
    page.locator("dialog").get_by_role("button", name="Delete").click()
    page.wait_for_selector(f"a[href$='{review.id}']", state="detached")
    page.goto(f"{server.url}/#/reviews/{review.id}")
    shows(page, ".state", "It may have been deleted")


def test_it_asks_for_a_key_and_downloads_with_it(page, tmp_path):
    def enter(key):
        page.get_by_label("API key").fill(key)
        page.keyboard.press("Enter")

    def key(scope):
        made = run_in_process("key", "create", scope, "--scope", scope, "--data-dir", tmp_path)
        return re.search(r"tp_\S+", made.text)[0]

    scoring, reviewing = key("score"), key("review")
    with Server(tmp_path) as locked:
        page.goto(locked.url)
        enter(scoring)
        shows(page, "dialog", "the scope review")
        enter(reviewing)
        page.get_by_label("Pasted trees").fill(TOWN_HALLS)
        page.get_by_label("Find contradictions").check()
        page.get_by_role("button", name="Start the review").click()
        page.get_by_role("link", name="Export").click()
        assert downloaded(page, "Download the corrected file") == TOWN_HALLS


def test_a_review_is_started_with_a_second_opinion(page, server):
    page.goto(server.url)
    choose_file(page, conllu(SPOON))
    other = conllu(SPOON.replace("3/nmod", "3/obl")).encode()
    page.get_by_label("second opinions").set_input_files(
        {"name": "other.conllu", "mimeType": "text/plain", "buffer": other}
    )
    page.get_by_role("combobox", name="Grammar").select_option("example")
    assert_usable(page)
    page.get_by_role("button", name="Start the review").click()
    shows(page, WORD, "spoon")
    shows(page, ".review", 'The parse in "other.conllu" has obl of "ate"')


def test_a_review_is_started_with_the_grammar_just_built(page, server):
    page.goto(f"{server.url}/#/grammars")
    page.get_by_label("Pasted trees").fill(conllu(OTTERS))
    page.get_by_label("Name, new or existing").fill("otters")
    page.get_by_role("button", name="Build the grammar").click()
    page.get_by_role("link", name="Start a review with it").click()
    offered = page.get_by_role("combobox", name="Grammar").input_value()
    server.request("DELETE", "/v1/grammars/otters")
    assert offered == "otters"


def test_a_sample_becomes_a_profile_and_replaces_none_unasked(page, server):
    def make():
        page.get_by_role("button", name="Make the profile").click()

    parse, gold = with_mistakes(TREEBANK.read_text()), rows(TREEBANK.read_text())
    review = Review(server, parse, grammar="example", mode="sample", words=200)
    for number in (item["sentence"] for item in review.get("/items")["items"]):
        right = [(int(row[0]), "change", int(row[6]), row[7]) for row in gold[number - 1]]
        review.decide(number, *right, (0, "keep"))
    made = []
    page.on("request", lambda request: request.method == "PUT" and made.append(request))
    visit(page, review, "/export")
    make()
    shows(page, "pre", "--grammar example --profile my-parser")
    for answer, times in ("Cancel", 1), ("Replace", 2):
        make()
        page.locator("dialog").get_by_role("button", name=answer).click()
        page.wait_for_selector("body:not([data-busy])")
        assert len(made) == times
    server.request("DELETE", "/v1/grammars/example/profiles/my-parser")


def test_following_a_link_in_a_preview_cancels_it(page, server):
    review, commoner = visit_town_halls(page, server)
    press(page, commoner)
    page.keyboard.press("a")
    page.locator("dialog a").first.click()
    shows(page, ".text", "We found town hall")
    expect(page.locator("dialog")).to_have_count(0)
    press(page, "Enter", "b")
    shows(page, ".badge", "is right")
    assert review.export().decode() == TOWN_HALLS


def test_a_group_says_whether_its_verdict_was_applied(page, server):
    _, commoner = visit_town_halls(page, server)
    press(page, "a")
    shows(page, ".toast", "Say first which variant is right")
    press(page, commoner)
    page.keyboard.press("a")
    shows(page, "dialog", "Change 2 instances")
    press(page, "Enter")
    page.reload()
    shows(page, ".badge", "is right, and was applied")
    press(page, "u")
    shows(page, ".badge", "is right · ")


def test_the_last_skipped_item_ends_the_queue_and_enter_leads_to_the_export(page, server):
    visit(page, Review(server, conllu(SPOON), grammar="example", top=1))
    press(page, "s")
    page.get_by_role("link", name="Go back to 1 skipped").click()
    shows(page, WORD, "spoon")
    press(page, "a")
    shows(page, ".state", "The queue is done")
    press(page, "Enter")
    shows(page, ".card", "1 word changed")


def test_a_narrow_window_does_not_break_the_state_of_a_version(page, server):
    for copies in 1, 2:
        server.build("two-versions", conllu(SPOON) * copies)
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(f"{server.url}/#/grammars")
    assert page.locator(".grammar .badge").first.evaluate("b => b.getClientRects().length") == 1
    assert_usable(page)


def test_a_word_that_rescoring_clears_loses_its_question_mark(page, server):
    review = Review(server, conllu(SPOON), grammar="example", top=8)
    visit(page, review, "/sentences/1?word=8")
    shows(page, ".label.doubted", "? case")
    press(page, "a")
    shows(page, ".toast", "0 doubts left")
    visit(page, review, "/sentences/1?word=6")
    shows(page, ".card", "nothing speaks against this word. K keeps it")
    assert "?" not in page.text_content(".picture")
    assert page.locator(".analyses .given").count() == 0


def test_the_buttons_of_a_sample_fit_one_row(page, server):
    visit(page, Review(server, conllu(SPOON), grammar="example", mode="sample"))
    press(page, "a")
    shows(page, ".analyses button", "Restore")
    tops = [button.bounding_box()["y"] for button in page.locator(".actions button").all()]
    assert max(tops) - min(tops) < 5


def test_groups_open_at_the_first_without_a_verdict_and_read_only_its_page(page, server):
    review = Review(server, MANY_GROUPS, "trees.mrg")
    for number in 1, 2:
        review.judge(review.get("/groups", page=number)["groups"])
    paths = []
    page.on("request", lambda request: paths.append(urlsplit(request.url).path))
    visit(page, review)
    expect(page.locator(".items [aria-current] .mark")).to_have_text("101")
    assert paths.count(f"{review.path}/groups") == 1
    shows(page, ".meter", "100 / ")
    assert_usable(page)
    press(page, "b", "p")
    shows(page, ".meter", "101 / ")
    shows(page, ".badge", "Both")
    press(page, "u")
    shows(page, ".listed", "100 of ")
    page.get_by_role("link", name="Reviews").click()
    shows(page, ".entries", f"100 of {review.about['groups']} groups judged")


@pytest.mark.parametrize(
    ("start", "text"),
    [
        ("1-2\tThere's" + "\t_" * 7 + "\tSpaceAfter=No", "There's!"),
        ("1-2\tTheirs" + "\t_" * 7 + "\tSpaceAfter=No", "Theirs!"),
        ("# text = Theirs!\n1-2\tTheirs" + "\t_" * 8, "Theirs!"),
        ("# text = There's !", "There's !"),
        ("# text = Something else", "There 's !"),
    ],
)
def test_a_sentence_is_shown_as_its_own_text(page, server, start, text):
    words = conllu("There/PRON/2/expl 's/VERB/0/root !/PUNCT/2/punct")
    visit(page, Review(server, f"{start}\n{words}", grammar="example", top=3))
    expect(page.locator(".text")).to_have_text(text)
