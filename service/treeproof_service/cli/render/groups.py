"""Consistency groups as text for people to read."""

from collections.abc import Iterator

from click import style

from treeproof.consistency.groups import ConsistencyReport, Group, Variant
from treeproof.errors import counted, printable
from treeproof_service.cli.render.text import encode_lines

SHOWN = 20
_NUCLEI, _PLACES = 3, 3
_NOT_PAIRED = "To check the two files as one treebank instead, add --no-annotators."


def groups_as_text(report: ConsistencyReport, colour: bool) -> Iterator[bytes]:
    for group in report.groups:
        yield encode_lines([*_group(group), ""], colour)
    summary = report.summary
    if "paired_sentences" in summary:
        both = counted(summary["paired_sentences"], "sentence")
        yield encode_lines(
            [
                f"The annotators differ in {summary['differing_sentences']:,} of {both}.",
                _NOT_PAIRED,
            ],
            colour,
        )
    totals = (
        f"{counted(summary['words'], 'word')}, {summary['nuclei']:,} nuclei: "
        f"{summary['inconsistent_nuclei']:,} inconsistent, {summary['non_duplicate_nuclei']:,} "
        f"without duplicates, in {counted(summary['groups'], 'group')}"
    )
    shown = f", {len(report.groups):,} shown" * (len(report.groups) < summary["groups"])
    yield encode_lines([f"{totals}{shown}."], colour)


def _group(group: Group) -> Iterator[str]:
    nuclei = "1 nucleus" if len(group.nuclei) == 1 else f"{len(group.nuclei):,} nuclei"
    facts = f"{group.check}, {nuclei}, sureness {group.sureness}"
    yield f"{style(group.id, bold=True)}  {printable('  or  '.join(group.patterns))}"
    yield f"    {style(facts, dim=True)}"
    for nucleus in group.nuclei[:_NUCLEI]:
        context = f"  ({printable(nucleus.context)})" if nucleus.context else ""
        yield f"    {style(printable(nucleus.text), bold=True)}{style(context, dim=True)}"
        for variant, colour in zip(nucleus.variants, ("green", "red"), strict=True):
            yield f"    {variant.count:>6,} ×  {style(printable(variant.analysis), colour)}"
            yield f"              {printable(variant.example or '')}"
            yield f"              {style(_places(variant), dim=True)}"
    if more := group.nuclei[_NUCLEI:]:
        texts = "; ".join(printable(nucleus.text) for nucleus in more[:_NUCLEI])
        yield f"    and {len(more):,} more: {texts}{'; …' * (len(more) > _NUCLEI)}"


def _places(variant: Variant) -> str:
    shown = [f"{place.file}:{place.line}" for place in variant.instances[:_PLACES]]
    return printable(" ".join(shown + ["…"] * (variant.count > len(shown))))
