"""Turning a scorer's results, or an audit's findings, into the findings that a review stores."""

from collections.abc import Collection, Iterator, Sequence
from typing import cast

import msgspec

from treeproof.audit.findings import Finding
from treeproof.formats.conll.corrections import obstacle
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import LikelierTag, Scorer, SentenceResult, SuspectCell, WordResult
from treeproof.review.stored.sentences import (
    Scores,
    StoredFinding,
    StoredSentence,
    StoredSuggestion,
    tags_of,
    whole_annotation,
)
from treeproof.trees.corrections import Column, Correction, Revision, corrected
from treeproof.trees.tree import Tree

# The page gives each alternative a shortcut key. A less likely one is not worth showing.
_LEAST_PROBABILITY = 0.01


def scores_of(tree: Tree, result: SentenceResult, pos: str, also: Collection[int] = ()) -> Scores:
    """Make a finding for each doubtful word, and for each word whose id is in `also`."""
    words = [word for word in result.words if word.is_doubtful or word.id in also]
    probabilities = [word.error_probability for word in result.words]
    return Scores([_from_word_result(tree, word, pos) for word in words], probabilities)


def _from_word_result(tree: Tree, word: WordResult, pos: str) -> StoredFinding:
    are_probabilities = word.error_probability is not None
    retagged = [*_tag_suggestion(tree, word.id, word.likelier_tag, pos)]
    first = [_arc_suggestion(word.revision, are_probabilities)] if word.revision else retagged
    others = [
        _arc_suggestion(each)
        for each in word.alternatives or ()
        if each.score >= _LEAST_PROBABILITY
    ]
    cells = word.cells or ()
    of_cells = _suggestions(tree, [[_correction(tree, word.id, cell)] for cell in cells])
    first = first or of_cells[:1]
    probability = word.error_probability
    return StoredFinding(
        word.id,
        round(1 - word.lowest_score, 6) if cells and are_probabilities else probability,
        first[0] if first else None,
        [each for each in of_cells + others + retagged if each not in first],
        [*filter(None, [word.reason]), *(reason for cell in cells for reason in cell.reasons)],
        word.examples or [],
        list(word.consistency_groups),
        [cell.column for cell in cells],
    )


def from_audit_findings(tree: Tree, findings: Sequence[Finding], pos: str) -> StoredFinding:
    """Join the findings on one word, the most suspect first. Each alone is an alternative."""
    first = findings[0]
    suggestions = _suggestions(tree, [each.corrections for each in findings if each.corrections])
    if not any("upos" in each.given for each in findings):
        tag = next((each.likelier_tag for each in findings if each.likelier_tag), None)
        suggestions += _tag_suggestion(tree, first.word, tag, pos)
    return StoredFinding(
        first.word,
        round(1 - first.score, 6),
        suggestions[0] if suggestions else None,
        suggestions[1:],
        [reason for each in findings for reason in each.reasons],
        [example for each in findings for example in each.examples],
        [group for each in findings for group in each.consistency_groups],
        [each.column for each in findings if each.column != "arc"],
    )


def _suggestions(tree: Tree, changes: Sequence[Sequence[Correction]]) -> list[StoredSuggestion]:
    """Offer all the changes of one word together, and then each by itself."""
    together = [[each for change in changes for each in change]] if len(changes) > 1 else []
    return [_suggestion(tree, each) for each in [*together, *changes]]


def _suggestion(tree: Tree, corrections: Sequence[Correction]) -> StoredSuggestion:
    word = corrections[0].word
    old, new = (whole_annotation(each, word) for each in (tree, corrected(tree, corrections)))
    changed = {key: value for key, value in new.items() if value != old[key]}
    always = {"head": new["head"], "deprel": new["deprel"], "probability": corrections[0].score}
    return msgspec.convert(changed | always, StoredSuggestion)


def _correction(tree: Tree, word: int, cell: SuspectCell) -> Correction:
    value, score = cell.correction.value, cell.correction.score
    if cell.column == "subtype":
        return Correction.of_arc(word, tree.heads[word - 1], value, score)
    return Correction(word, cast(Column, cell.column), value, score=score)


def _arc_suggestion(revision: Revision, is_probability: bool = True) -> StoredSuggestion:
    return StoredSuggestion(
        revision.head, revision.deprel, revision.score if is_probability else None
    )


def _tag_suggestion(
    tree: Tree, word: int, tag: LikelierTag | None, pos: str
) -> Iterator[StoredSuggestion]:
    """Yield the likelier tag, unless it belongs to a column that a review does not change."""
    if tag and tree.tags(pos) == tags_of(tree):
        yield StoredSuggestion(
            tree.heads[word - 1], tree.deprels[word - 1], tag.probability, tag.tag
        )


def rescored(
    sentences: Sequence[StoredSentence],
    edited: Sequence[Sentence],
    scorer: Scorer,
    *,
    is_audit: bool,
) -> list[Scores]:
    """Score each stored sentence again, in its `edited` form."""
    pos = scorer.provenance.scheme.pos
    fresh = [
        scores_of(tree, result, pos, [item.word for item in sentence.items])
        for sentence, tree, result in zip(sentences, edited, scorer.explain(edited), strict=True)
    ]
    if not is_audit:
        return fresh
    before = scorer.score([sentence.uploaded for sentence in sentences])
    return list(map(_as_in_an_audit, sentences, edited, fresh, before))


def _as_in_an_audit(
    sentence: StoredSentence, edited: Sentence, fresh: Scores, before: SentenceResult
) -> Scores:
    """Keep only the fresh findings that an audit would report.

    The model suspects more words than an audit reports, so a word that it already suspected before
    the edit is left out unless the audit reported it. The model also knows nothing of the other
    sentences or columns, so a finding from those is kept for as long as its word is unchanged.
    """
    kept = []
    for new in fresh.findings:
        old = sentence.scores.finding(new.word)
        is_changed = whole_annotation(edited, new.word) != whole_annotation(sentence.tree, new.word)
        if (
            old
            and (old.groups or old.columns)
            and not is_changed
            and _is_still_possible(old, edited)
        ):
            kept.append(old)
        elif old or is_changed or not before.words[new.word - 1].is_doubtful:
            kept.append(new)
    return Scores(kept, fresh.probabilities)


def _is_still_possible(finding: StoredFinding, sentence: Sentence) -> bool:
    suggestion = finding.suggestion
    return not (suggestion and obstacle(sentence, [suggestion.revision.arc(finding.word)]))
