"""Projecting the meals onto a language that has the same words, by links that say little."""

from pathlib import Path

from tests.encoder import tiny
from tests.support.trees import arcs, errors, is_tree, rows

NOUNS = [noun for pair in zip(tiny.TOOLS, tiny.FOODS, strict=True) for noun in pair]
GOLD = tiny.meals(NOUNS)


def project(treeproof, *options):
    """Every fourth sentence is paired with a source in which X is of the other kind."""
    sources = [NOUNS[n ^ 1] if n % 8 in (0, 5) else noun for n, noun in enumerate(NOUNS)]
    Path("source").write_text(tiny.meals(sources))
    Path("target").write_text(GOLD)
    Path("links").write_text("0-0 1-1 2-2 3-3 4-4 5-5\n" * len(NOUNS))
    files = "--source=source", "--target=target", "--forward=links", "--reverse=links"
    return treeproof("project", *files, "--skip=em,reattachment", *options)


def test_an_encoder_mends_the_arcs_that_the_links_got_wrong(treeproof, encoder):
    assert errors(project(treeproof).text, GOLD) > 80
    projected = project(treeproof, "--encoder", encoder, "--jobs=2").text
    assert errors(projected, GOLD) < 10
    assert all(is_tree([int(row[6]) for row in words]) for words in rows(projected))


def test_an_encoder_that_knows_nothing_changes_no_tree(treeproof, tmp_path):
    ignorant = tiny.save(tmp_path / "ignorant", knows_nouns=False)
    projected = project(treeproof, "--encoder", ignorant)
    assert "ignorant did not improve on the contrast model" in projected.errors
    assert arcs(projected.text) == arcs(project(treeproof).text)
