"""The textbook's shapes, read back from the SVG."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import treeproof
from benchmarks.school.notation import DEVELOPMENT
from scripts import gallery
from tests.treeproof.diagrams.samples import HARDER, SVG, drawn, texts


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    is_dashed: bool


class Word(NamedTuple):
    x: float
    y: float
    angle: float


def read(svg):
    words = {}
    for text in texts(svg):
        numbers = re.findall(r"[-\d.]+", text.get("transform", ""))
        numbers = numbers or [text.get(name, "0").split()[0] for name in ("x", "y", "rotate")]
        words[text.text] = Word(*map(float, numbers))
    lines = [
        Line(*(float(line.get(n)) for n in Line._fields[:4]), "stroke-dasharray" in line.attrib)
        for line in ElementTree.fromstring(svg).iter(f"{SVG}line")
    ]
    return words, lines


def picture(beginning):
    [example] = (each for each in [*DEVELOPMENT, *HARDER] if each.text.startswith(beginning))
    return read(treeproof.diagram(example.conllu("ud"))[0].svg)


def test_the_bars_cross_the_baseline_stop_at_it_and_lean_back():
    words, lines = picture("They painted")
    base = max(lines, key=lambda line: line.x2 - line.x1)
    first, second, third = sorted(line for line in lines if line.y1 < base.y1)
    assert words["They"].x < first.x1 < words["painted"].x < second.x1 < words["fence"].x
    assert (first.x1, second.x1) == (first.x2, second.x2)
    assert first.y2 > base.y1 == second.y2 == third.y2
    assert words["fence"].x < third.x1 < third.x2 < words["white"].x


def test_a_preposition_slants_and_its_object_is_level():
    words, _ = picture("A big crowd")
    assert words["turned"].y < words["for"].y < words["parade"].y < words["the"].y
    assert 30 < words["for"].angle < 70
    assert words["parade"].angle == 0


def test_a_compound_indirect_object_is_a_fork():
    words, lines = picture("We sent")
    [dashed] = (line for line in lines if line.is_dashed)
    assert dashed.x1 == dashed.x2 < words["and"].x < words["Ann"].x == words["Joe"].x
    assert words["sent"].y < words["Ann"].y < words["and"].y < words["Joe"].y


def test_a_shared_auxiliary_stands_before_the_fork():
    words, _ = picture("He can read")
    assert words["read"].y < words["can"].y == words["He"].y < words["write"].y


def test_an_appositive_is_in_parentheses():
    words, _ = picture("We toured Lima")
    assert words["Lima"] < words["("] < words["capital"] < words[")"]
    assert words["Lima"].y == words["capital"].y


def test_a_noun_clause_stands_on_a_pedestal_under_its_expletive():
    words, lines = picture("I know that")
    assert words["that"].y < words["tried"].y < words["know"].y
    posts = [each for each in lines if each.x1 == each.x2 and words["tried"].y < each.y1]
    assert [post for post in posts if post.x1 > words["tried"].x]


def test_a_dashed_line_ties_a_relative_pronoun_to_its_antecedent():
    words, lines = picture("The book that")
    [tie] = (line for line in lines if line.is_dashed)
    assert words["book"].x < tie.x1 < words["is"].x
    assert 0 < tie.x2 - words["that"].x < 25
    assert words["book"].y < tie.y1 < tie.y2 < words["that"].y


def test_a_question_is_in_the_order_of_a_statement():
    words, _ = picture("What have you")
    assert sorted(words, key=words.get) == ["you", "have", "been", "reading", "What"]


def test_an_auxiliary_is_written_before_its_verb():
    words, _ = read(drawn("Attached/VERB/0/root is/AUX/1/aux:pass one/NOUN/1/nsubj:pass").svg)
    assert sorted(words, key=words.get) == ["one", "is", "Attached"]


def test_a_screen_reader_is_told_the_sentence_and_its_slots():
    svg = ElementTree.fromstring(drawn("We/PRON/2/nsubj like/VERB/0/root it/PRON/2/obj").svg)
    assert svg.get("role") == "img"
    assert svg.findtext(f"{SVG}title") == "Diagram of: We like it"
    assert svg.findtext(f"{SVG}desc") == "Subject: We. Predicate: like. Object: it."


def test_the_gallery_is_current():
    paths = [gallery.DOCS / "gallery.md", *gallery.DOCS.glob("gallery/*")]
    stored = {path: path.read_text(encoding="utf-8") for path in paths}
    assert stored == gallery.files(), "Run make gallery."
