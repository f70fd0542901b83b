"""The Stanford parser's text output: a line for each arc, such as `nsubj(barked-3, dog-2)`."""

import re
from collections import defaultdict, deque
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.other_formats.paragraphs import Convert, stripped
from treeproof.formats.conll.tokens import row_of

_WORD = r"([^ ]{1,200}?)-([0-9]{1,6})('*)"
_ARC = re.compile(rf"([^\s()]{{1,100}}) ?\({_WORD}, *{_WORD}\)").fullmatch
_MAY_BE_AN_ARC = re.compile(r"[^\s()]{1,100}\(.*-[0-9]").match
_IS_A_ROW = re.compile(r'"?[0-9]+"?([\t,; ]+[^\t,; ]+){6}').match
_COLLAPSED = re.compile(r"(?:prepc?|conj)_(.+)|agent").fullmatch

_OTHER_TEXT = Remark("Lines that hold no dependency were passed over.", code="text_outside_trees")
_GAPS = Remark(
    "Words with no dependency, such as punctuation, are missing. Results count those that remain.",
    code="renumbered_words",
)
_SEVERAL_HEADS = Remark(
    "A word has several heads, and only one was read. For the parser's own trees, ask it for "
    "basic dependencies.",
    code="several_heads",
)


class _Arc(NamedTuple):
    head: int
    word: int
    label: str


def looks_like_typed_dependencies(start: str) -> bool:
    """The parser may print other things between them, such as each sentence's Penn tree."""
    lines = [line for line in stripped(start.splitlines()) if not line.startswith("#")]
    arcs = [*filter(_ARC, lines)]
    return bool(arcs) and len(arcs) > len([*filter(_IS_A_ROW, lines)])


def converter_for(start: str) -> Convert:
    """Early versions of the parser print no line for the root."""
    return partial(_convert, has_root_lines="ROOT-0," in start.upper())


def _convert(lines: list[str], warnings: list[Remark], has_root_lines: bool) -> list[list[str]]:
    forms, arcs = _read(lines, warnings)
    if arcs and all(arc.head for arc in arcs):
        if has_root_lines:
            raise InputError("The sentence has no root. Has a blank line cut it in two?")
        tops = forms.keys() - {arc.word for arc in arcs}
        arcs += [_Arc(0, word, "root") for word in sorted(tops)]
    chosen = _tree_in(arcs)
    if lost := forms.keys() - chosen.keys():
        raise InputError(
            f"No chain of dependencies leads from the root to {quote(forms[min(lost)])}."
        )
    if {*arcs} - {*chosen.values()}:
        warnings.append(_SEVERAL_HEADS)
    if len(forms) < max(forms, default=0):
        warnings.append(_collapsed(arcs, forms) or _GAPS)
    ids = {word: id for id, word in enumerate([0, *sorted(forms)])}
    return [
        row_of({"id": ids[word], "form": forms[word], "head": ids[head], "deprel": label})
        for head, word, label in map(chosen.__getitem__, sorted(forms))
    ]


def _read(lines: list[str], warnings: list[Remark]) -> tuple[dict[int, str], list[_Arc]]:
    forms: dict[int, str] = {}
    arcs = []
    for offset, line in enumerate(lines):
        if not (found := _ARC(line)):
            if _MAY_BE_AN_ARC(line):
                raise InputError(f"{quote(line)} is not like nsubj(barked-3, dog-2).", offset)
            warnings.append(_OTHER_TEXT)
            continue
        label, head_form, head, _, form, word, copy = found.groups()
        for number, text in (int(head), head_form), (int(word), form):
            if number and forms.setdefault(number, text) != text:
                raise InputError(
                    f"Word {number} is both {quote(forms[number])} and {quote(text)}. "
                    "Put a blank line after each sentence.",
                    offset,
                )
        # A prime marks the parser's copy of a word. Its dependents go to the word itself.
        if int(word) and not copy:
            arcs.append(_Arc(int(head), int(word), label))
    return forms, arcs


def _tree_in(arcs: Sequence[_Arc]) -> dict[int, _Arc]:
    """Choose each word's arc: the one of a conjunct, or else the one nearest to the root."""
    conjuncts = {arc.word for arc in arcs if arc.label.startswith("conj")}
    below: defaultdict[int, list[_Arc]] = defaultdict(list)
    for arc in arcs:
        if arc.word not in conjuncts or arc.label.startswith("conj"):
            below[arc.head].append(arc)
    chosen: dict[int, _Arc] = {}
    waiting = deque(below[0])
    while waiting:
        if (arc := waiting.popleft()).word not in chosen:
            chosen[arc.word] = arc
            waiting += below[arc.word]
    return chosen


def _collapsed(arcs: Sequence[_Arc], forms: dict[int, str]) -> Remark | None:
    for arc in arcs:
        if found := _COLLAPSED(arc.label):
            word = (found[1] or "by").replace("_", " ")
            return Remark(
                f"Collapsed dependencies leave out words, such as {quote(word)} before "
                f"{quote(forms[arc.word])}. Results count the words that remain. For whole trees, "
                "ask the parser for basic dependencies.",
                code="collapsed_words",
            )
    return None
