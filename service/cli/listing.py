"""Suspect words and repairs as text for people to read."""

from collections.abc import Iterable, Iterator, Sequence

import click

from service.cli.terminal import counted
from treeproof.checking.check import Check
from treeproof.checking.repair import Repair
from treeproof.checking.suspects import Suspect
from treeproof.errors import printable
from treeproof.formats.sentence import Sentence
from treeproof.scoring.results import Analysis, Change, Example, WordResult

# How many words of a long sentence are shown on each side of the suspect, and in an example.
_CONTEXT, _EXAMPLE_CONTEXT = 25, 10


def suspects_as_text(check: Check, colour: bool) -> Iterator[bytes]:
    """Of a check that has finished."""
    assert check.ranking
    suspects = check.ranking.suspects()
    # Reasons cost more than scores, so they are found for these sentences alone.
    sentences = list(dict.fromkeys(suspect.sentence for suspect in suspects))
    explained = dict(zip(sentences, check.scorer.explain(sentences), strict=True))
    for suspect in suspects:
        word = explained[suspect.sentence].words[suspect.word.id - 1]
        yield _encode([*_entry(suspect, word), ""], colour)
    provenance = check.scorer.provenance
    totals = f"{check.flagged:,} flagged, {len(suspects):,} shown."
    if provenance.calibrated is not None:
        totals = f"about {counted(round(check.expected_errors), 'error')} expected, {totals}"
    summary = f"{counted(check.words, 'word')} in {counted(check.sentences, 'sentence')}: {totals}"
    if check.problems:
        summary += f" Skipped {counted(len(check.problems), 'broken sentence')}."
    yield _encode([summary, printable(provenance.signature)], colour)


def changes_as_text(repair: Repair, colour: bool) -> Iterator[bytes]:
    for batch, _, changes in repair:
        for sentence, change in changes:
            old = _arc(sentence, sentence.heads[change.id - 1], sentence.deprels[change.id - 1])
            lines = [
                *_heading(batch.file, sentence, change.id),
                f"    parsed as  {click.style(old, fg='red')}",
                _analysis(sentence, "repaired ", change, "green"),
            ]
            yield _encode([*lines, ""], colour)


def _encode(lines: Iterable[str], colour: bool) -> bytes:
    text = "\n".join([*lines, ""])
    return (text if colour else click.unstyle(text)).encode()


def _entry(suspect: Suspect, word: WordResult) -> Iterator[str]:
    sentence = suspect.sentence
    yield from _heading(suspect.file, sentence, word.id)
    yield _analysis(sentence, "parsed as", word, "red")
    if word.revision:
        yield _analysis(sentence, "suggested", word.revision, "green")
    for other in (word.alternatives or [])[word.flagged :]:
        yield _analysis(sentence, "or       ", other, None)
    if tag := word.likelier_tag:
        yield f"    tag        likelier {printable(tag.tag)}  score {_number(tag.probability)}"
    if word.reason:
        yield f"    because    {printable(word.reason)}"
    for example in word.examples or []:
        yield f"    compare    {_example(example)}"


def _heading(file: str | None, sentence: Sentence, word: int) -> Iterator[str]:
    place = click.style(f"{file}:{sentence.line_of(word)}:", bold=True)
    where = f"word {word}" + (f" of {printable(sentence.sent_id)}" if sentence.sent_id else "")
    yield f"{place} {printable(sentence.forms[word - 1])} {click.style(f'({where})', dim=True)}"
    yield f"    {_text(sentence.forms, word, 'red', _CONTEXT)}"


def _arc(sentence: Sentence, head: int, deprel: str) -> str:
    return printable(f"{deprel} of {sentence.forms[head - 1] if head else 'the sentence'} ({head})")


def _analysis(
    sentence: Sentence, title: str, arc: WordResult | Analysis | Change, colour: str | None
) -> str:
    text = click.style(_arc(sentence, arc.head, arc.deprel), fg=colour)
    return f"    {title}  {text}  score {_number(arc.score)}"


def _example(example: Example) -> str:
    context = max(_EXAMPLE_CONTEXT, min(_CONTEXT, abs(example.head - example.word)))
    under = f"(under {printable(example.forms[example.head - 1])})" if example.head else ""
    text = _text(example.forms, example.word, "green", context)
    return f"{text}  {click.style(under, dim=True)}" if under else text


def _text(words: Sequence[str], word: int, colour: str, context: int) -> str:
    start, end = max(0, word - 1 - context), word + context
    forms = [printable(form) for form in words[start:end]]
    forms[word - 1 - start] = click.style(f"[{forms[word - 1 - start]}]", fg=colour, bold=True)
    return "… " * (start > 0) + " ".join(forms) + " …" * (end < len(words))


def _number(score: float) -> str:
    if 0 < score < 0.001:
        return "<0.001"
    return f"{score:,.0f}" if abs(score) >= 100 else f"{round(score, 3):.3g}"
