"""Suspect words and repairs as text for people to read."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from click import style

from treeproof.checking.check import Check
from treeproof.checking.repair import Repair
from treeproof.errors import counted, printable
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import Example, LikelierTag, WordResult
from treeproof.trees.corrections import Revision
from treeproof_service.cli.render.text import encode_lines

# How many of the doubtful words are listed when neither --top nor --threshold is given.
SHOWN = 50
# How many words of a long sentence are shown on each side of the suspect, and in an example.
_CONTEXT, _EXAMPLE_CONTEXT = 25, 10


class WordPosition(NamedTuple):
    """The file and line of a word, with the id and the words of its sentence."""

    file: str | None
    line: int
    sent_id: str | None
    forms: Sequence[str]


def suspects_as_text(check: Check, colour: bool) -> Iterator[bytes]:
    """List the suspects and the totals. The check must have finished."""
    assert check.ranking
    suspects, provenance = check.ranking.suspects(), check.scorer.provenance
    # Reasons cost more than scores, so they are found for these sentences alone.
    sentences = list(dict.fromkeys(suspect.sentence for suspect in suspects))
    explained = dict(zip(sentences, check.scorer.explain(sentences), strict=True))
    for suspect in suspects:
        position = _position(suspect.file, suspect.sentence, suspect.word.id)
        word = explained[suspect.sentence].words[suspect.word.id - 1]
        yield encode_lines([*_entry(position, word), ""], colour)
    yield encode_lines([_summary(check, len(suspects)), printable(provenance.signature)], colour)


def _summary(check: Check, shown: int) -> str:
    found = f"{check.flagged:,} flagged, {shown:,} shown."
    if check.scorer.provenance.calibrated is not None:
        found = f"about {counted(round(check.expected_errors), 'error')} expected, {found}"
    summary = f"{counted(check.words, 'word')} in {counted(check.sentences, 'sentence')}: {found}"
    if check.problems:
        summary += f" Skipped {counted(len(check.problems), 'broken sentence')}."
    return summary


def changes_as_text(repair: Repair, colour: bool) -> Iterator[bytes]:
    for batch, _, changes in repair:
        for sentence, word, revision in changes:
            position = _position(batch.file, sentence, word)
            old = _arc(position, sentence.heads[word - 1], sentence.deprels[word - 1])
            lines = [
                *heading(position, word),
                f"    parsed as  {style(old, 'red')}",
                _analysis(position, "repaired ", revision, "green"),
            ]
            yield encode_lines([*lines, ""], colour)


def _position(file: str | None, sentence: Sentence, word: int) -> WordPosition:
    return WordPosition(file, sentence.line_of(word), sentence.sent_id, sentence.forms)


def _entry(position: WordPosition, word: WordResult) -> Iterator[str]:
    yield from heading(position, word.id)
    if word.has_doubtful_arc or not word.cells:
        yield _analysis(position, "parsed as", word, "red")
        if word.revision:
            yield _analysis(position, "suggested", word.revision, "green")
        for other in (word.alternatives or [])[word.flagged :]:
            yield _analysis(position, "or       ", other, None)
        yield from support(word.likelier_tag, filter(None, [word.reason]), word.examples or ())
    for cell in word.cells or ():
        column, new = cell.column.upper(), cell.correction
        yield value_line("given    ", f"{column} {cell.value}", cell.given_score, "red")
        yield value_line("suggested", f"{column} {new.value}", new.score, "green")
        yield from support(None, cell.reasons, ())


def support(
    tag: LikelierTag | None, reasons: Iterable[str], examples: Iterable[Example]
) -> Iterator[str]:
    if tag:
        yield f"    tag        likelier {printable(tag.tag)}  score {number(tag.probability)}"
    for reason in reasons:
        yield f"    because    {printable(reason)}"
    for example in examples:
        yield f"    compare    {_example(example)}"


def value_line(title: str, value: str, score: float | None, colour: str | None) -> str:
    scored = "" if score is None else f"  score {number(score)}"
    return f"    {title}  {style(printable(value), colour)}{scored}"


def heading(position: WordPosition, word: int) -> Iterator[str]:
    line = style(f"{position.file}:{position.line}:", bold=True)
    where = f"word {word}" + (f" of {printable(position.sent_id)}" if position.sent_id else "")
    yield f"{line} {printable(position.forms[word - 1])} {style(f'({where})', dim=True)}"
    yield f"    {_text(position.forms, word, 'red', _CONTEXT)}"


def _arc(position: WordPosition, head: int, deprel: str) -> str:
    return printable(f"{deprel} of {position.forms[head - 1] if head else 'the sentence'} ({head})")


def _analysis(
    position: WordPosition, title: str, arc: WordResult | Revision, colour: str | None
) -> str:
    return value_line(title, _arc(position, arc.head, arc.deprel), arc.score, colour)


def _example(example: Example) -> str:
    context = max(_EXAMPLE_CONTEXT, min(_CONTEXT, abs(example.head - example.word)))
    under = f"(under {printable(example.forms[example.head - 1])})" if example.head else ""
    text = _text(example.forms, example.word, "green", context)
    return f"{text}  {style(under, dim=True)}" if under else text


def _text(words: Sequence[str], word: int, colour: str, context: int) -> str:
    start, end = max(0, word - 1 - context), word + context
    forms = [printable(form) for form in words[start:end]]
    forms[word - 1 - start] = style(f"[{forms[word - 1 - start]}]", colour, bold=True)
    return "… " * (start > 0) + " ".join(forms) + " …" * (end < len(words))


def number(score: float) -> str:
    if 0 < score < 0.001:
        return "<0.001"
    return f"{score:,.0f}" if abs(score) >= 100 else f"{round(score, 3):.3g}"
