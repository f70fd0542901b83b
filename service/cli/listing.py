"""Suspect words as text for people to read."""

from collections.abc import Iterator

import click

from service.cli.terminal import counted
from treeproof.checking.check import Check
from treeproof.checking.suspects import Suspect
from treeproof.errors import printable
from treeproof.scoring.results import RevisionResult

# How many words of a long sentence are shown on each side of the suspect.
_CONTEXT = 25


def as_text(check: Check, colour: bool) -> Iterator[bytes]:
    """Of a check that has finished."""
    assert check.ranking
    suspects = check.ranking.suspects()
    for suspect in suspects:
        text = "\n".join(_entry(suspect)) + "\n\n"
        yield (text if colour else click.unstyle(text)).encode()
    yield (
        f"{counted(check.words, 'word')} in {counted(check.sentences, 'sentence')}: "
        f"{check.flagged:,} flagged, {len(suspects):,} shown."
        + (f" Skipped {counted(len(check.problems), 'broken sentence')}." if check.problems else "")
        + f"\n{check.scorer.signature}\n"
    ).encode()


def _entry(suspect: Suspect) -> Iterator[str]:
    word, sent_id = suspect.word, suspect.sentence.sent_id
    place = click.style(f"{suspect.file}:{suspect.line}:", bold=True)
    where = f"word {word['id']}" + (f" of {printable(sent_id)}" if sent_id else "")
    yield f"{place} {printable(word['form'])} {click.style(f'({where})', dim=True)}"
    yield f"    {_sentence(suspect)}"
    yield _analysis(suspect, "parsed as", word, "red")
    if word["revision"]:
        yield _analysis(suspect, "suggested", word["revision"], "green")


def _analysis(suspect: Suspect, title: str, arc: RevisionResult, colour: str) -> str:
    head = suspect.sentence.forms[arc["head"] - 1] if arc["head"] else "the sentence"
    text = click.style(printable(f"{arc['deprel']} of {head} ({arc['head']})"), fg=colour)
    return f"    {title}  {text}  score {_number(arc['score'])}"


def _sentence(suspect: Suspect) -> str:
    forms, index = [printable(form) for form in suspect.sentence.forms], suspect.word["id"] - 1
    forms[index] = click.style(f"[{forms[index]}]", fg="red", bold=True)
    start, end = max(0, index - _CONTEXT), index + _CONTEXT + 1
    return "… " * (start > 0) + " ".join(forms[start:end]) + " …" * (end < len(forms))


def _number(score: float) -> str:
    return f"{score:,.0f}" if abs(score) >= 100 else f"{score:.3g}"
