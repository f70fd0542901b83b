"""A check's results as JSON, NDJSON or CoNLL-U, streamed a batch at a time.

No format yields a byte before the first batch has been read, so refused input writes nothing.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from treeproof.checking.check import Check, Scored
from treeproof.consistency.groups import GroupsInScores
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.formats.conll.writer import Writer
from treeproof.grammar.results import SentenceResult, WordResult

# The keys in MISC that a second check replaces.
CHECK_KEYS: tuple[str, ...] = ("Score", "Head", "Deprel", "RevisionScore", "Tag", "Reason", "Rank")
CHECK_KEYS += ("Subtype", "Upos", "Xpos", "Feats", "Lemma")

_lines = msgspec.json.Encoder().encode_lines

Ranks = dict[tuple[Sentence, int], int]


def as_json(check: Check) -> Iterator[bytes]:
    opening = msgspec.json.encode(check.scorer.provenance.to_json())[:-1] + b',"sentences":['
    separator, groups = b"", GroupsInScores()
    for scored in check:
        for result in () if _is_suspects_only(check) else scored.results:
            if result.groups:
                groups.add(result.groups, scored.batch.file if check.several_files else None)
        if sentences := _sentences(check, scored):
            encoded = memoryview(msgspec.json.encode(sentences))
            yield opening + separator + encoded[1:-1]
            opening, separator = b"", b","
    ending = {"groups": groups.all(), **_remarks(check), **_suspects(check)}
    yield opening + b"]," + msgspec.json.encode(ending)[1:] + b"\n"


def as_ndjson(check: Check) -> Iterator[bytes]:
    """Write one sentence per line, and then one line for each problem, warning and suspect."""
    for scored in check:
        yield _lines(_sentences(check, scored))
    for plural, items in {**_remarks(check), **_suspects(check)}.items():
        yield _lines([{plural.removesuffix("s"): item} for item in items])


def _is_suspects_only(check: Check) -> bool:
    return bool(check.ranking and check.ranking.selection.suspects_only)


def _sentences(check: Check, scored: Scored) -> list[SentenceResult]:
    if _is_suspects_only(check):
        return []
    for result in scored.results:
        result.file, result.groups = scored.batch.file if check.several_files else None, None
    return scored.results


def _remarks(check: Check) -> dict[str, list[Any]]:
    return {
        "problems": [problem.to_json(check.several_files) for problem in check.problems],
        "warnings": [warning.to_json(check.several_files) for warning in check.warnings],
    }


def _suspects(check: Check) -> dict[str, list[Any]]:
    if not check.ranking:
        return {}
    return {"suspects": [s.to_json(check.several_files) for s in check.ranking.suspects()]}


def as_conllu(check: Check) -> Iterator[bytes]:
    """Write the input with the results added to MISC."""
    batches: Iterable[Scored] = check
    ranks = {}
    if check.ranking:
        # A rank depends on every word, so nothing can be written until all are scored.
        batches = list(check)
        ranks = {(s.sentence, s.word.id): n for n, s in enumerate(check.ranking.suspects(), 1)}
    writer = Writer(joining=check.several_files)
    for scored in batches:
        yield writer.write(*marked(scored, ranks, to_conllu=check.several_files))


def marked(
    scored: Scored, ranks: Ranks | None = None, *, to_conllu: bool = False
) -> tuple[Batch, list[SentenceEditor]]:
    """Return the batch in a format that has MISC, and its sentences with the results in MISC."""
    batch = convert(scored.batch, to_conllu=to_conllu, with_misc=True)
    editors = [SentenceEditor(sentence) for sentence in batch.sentences]
    for editor, sentence, result in zip(
        editors, scored.batch.sentences, scored.results, strict=True
    ):
        for word in result.words:
            rank = ranks.get((sentence, word.id)) if ranks else None
            editor.mark(word.id, _marks(editor, word, rank), replacing=CHECK_KEYS)
    return batch, editors


def _marks(editor: SentenceEditor, word: WordResult, rank: int | None) -> dict[str, str]:
    marks = {"Score": number(word.score)}
    if revision := word.revision:
        marks["Head"] = str(editor.file_id(revision.head))
        marks["Deprel"] = revision.deprel
        marks["RevisionScore"] = number(revision.score)
    if word.likelier_tag:
        marks["Tag"] = word.likelier_tag.tag
    if word.reason:
        marks["Reason"] = word.reason
    for cell in word.cells or ():
        marks[cell.column.capitalize()] = cell.correction.value
    if rank:
        marks["Rank"] = str(rank)
    return marks


def number(value: float) -> str:
    return f"{value:.8f}".rstrip("0").rstrip(".")
