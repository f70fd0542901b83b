import pytest

import treeproof
from benchmarks.browser import Collisions, collisions
from benchmarks.school.notation import DEVELOPMENT
from tests.support.trees import KETTLE, conllu
from tests.treeproof.diagrams.samples import HARDER, LABELS, drawn, nonsense

CLEAN = Collisions([], [], [])


def faults(browser, parse):
    diagrams = treeproof.diagram(parse)
    found = collisions(browser, [diagram.svg for diagram in diagrams])
    return [(d.text, each) for d, each in zip(diagrams, found, strict=True) if each != CLEAN]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('<text x="10" y="50">one</text><text x="20" y="55">two</text>', (["one", "two"], [], [])),
        ('<text x="10" y="50">one</text><line x1="15" x2="15" y2="90"/>', ([], ["one"], [])),
        (
            '<text x="9 19" y="50 50" rotate="9">ab</text><line x1="22" x2="22" y2="90"/>',
            ([], ["ab"], []),
        ),
        ('<text x="95" y="50">one</text>', ([], [], ["one"])),
        ('<text transform="rotate(45)" x="30" y="-6">slant</text><line x2="90" y2="90"/>', CLEAN),
    ],
)
def test_the_measure_sees_what_collides(browser, content, expected):
    svg = f'<svg width="100" height="100" viewBox="0 0 100 100" font-size="15">{content}</svg>'
    assert collisions(browser, [svg]) == [expected]


def test_nothing_collides_in_school_sentences(browser):
    assert faults(browser, "".join(each.conllu("ud") for each in [*DEVELOPMENT, *HARDER])) == []


def test_nothing_collides_in_random_trees(browser):
    parses = [nonsense(seed, scheme)[0] for scheme in LABELS for seed in range(70)]
    assert faults(browser, "".join(parses)) == []


def test_nothing_collides_in_other_scripts(browser):
    forms = ["WWWWWWWWWWWW", "猫猫猫猫", "שלום", "e\u0301te\u0301", "Ωμέγα", "👍👍"]
    parses = [conllu(KETTLE).replace("kettle", form).replace("The", form) for form in forms]
    assert faults(browser, "".join(parses)) == []


@pytest.mark.parametrize(("scheme", "ink"), [("light", "0, 0, 0"), ("dark", "255, 255, 255")])
def test_a_file_follows_the_readers_colours(browser, tmp_path, scheme, ink):
    (path := tmp_path / "kettle.svg").write_text(drawn(KETTLE).svg, encoding="utf-8")
    with browser.new_page(color_scheme=scheme) as page:
        page.goto(path.as_uri())
        assert page.eval_on_selector("text", "e => getComputedStyle(e).fill") == f"rgb({ink})"
        assert page.eval_on_selector("line", "e => getComputedStyle(e).stroke") == f"rgb({ink})"


def test_markup_in_a_word_or_an_id_is_shown_as_text(browser):
    markup = "</text></svg><b>bold</b>"
    parse = f"# sent_id = {markup}\n" + conllu(KETTLE).replace("kettle", markup)
    with browser.new_page() as page:
        page.set_content(treeproof.diagram(parse).to_html())
        assert page.text_content('[data-id="2"]') == markup
        assert page.locator("b").count() == 0
