from itertools import combinations

from tests.support.trees import KETTLE, PARSE, TREEBANK, conllu, with_mistakes

MARKUP = "<img>&amp;"


def test_a_notebook_shows_the_suspect_first_with_its_revision_and_text_as_text(client, browser):
    text = PARSE.read_text().replace("soup", MARKUP).replace("parse-2", MARKUP)
    page = browser.new_page()
    page.set_content(client.score(text, grammar="example", reasons=True)._repr_html_())
    first = page.locator("svg").first
    assert MARKUP in first.text_content()
    assert "obl " in first.locator("g:has([stroke-dasharray]) text").text_content()
    assert page.locator("img").count() == 0
    page.set_content(client.diagram(conllu(KETTLE.replace("kettle", MARKUP)))._repr_html_())
    assert (page.locator("svg").count(), page.locator("img").count()) == (1, 0)


def test_no_two_texts_overlap_and_none_is_cut_off(client, browser):
    page = browser.new_page()
    page.set_content(
        client.score(with_mistakes(TREEBANK.read_text()), grammar="example")._repr_html_()
    )
    drawings = page.eval_on_selector_all(
        "svg",
        """all => all.map(svg => [svg, ...svg.querySelectorAll("text")]
            .map(each => each.getBoundingClientRect().toJSON()))""",
    )

    def within(a, b):
        return all(b[s] <= a[s] for s in ("left", "top")) and all(
            a[s] <= b[s] for s in ("right", "bottom")
        )

    def apart(a, b):
        return a["right"] <= b["left"] or a["bottom"] <= b["top"]

    assert len(drawings) == 10
    for frame, *texts in drawings:
        assert all(within(text, frame) for text in texts)
        assert all(apart(a, b) or apart(b, a) for a, b in combinations(texts, 2))
