"""Turning a scorer's results, or an audit's findings, into the findings that a review stores."""

from collections.abc import Collection, Iterator, Sequence

from treeproof.audit.findings import Finding
from treeproof.formats.conll.corrections import obstacle
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import LikelierTag, Scorer, SentenceResult, WordResult
from treeproof.review.stored.sentences import (
    Scores,
    StoredFinding,
    StoredSentence,
    StoredSuggestion,
    annotation_of,
    tags_of,
)
from treeproof.trees.corrections import Revision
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
    return StoredFinding(
        word.id,
        word.error_probability,
        first[0] if first else None,
        [each for each in others + retagged if each not in first],
        [word.reason] if word.reason else [],
        word.examples or [],
        list(word.consistency_groups),
    )


def from_audit_finding(tree: Tree, finding: Finding, pos: str) -> StoredFinding:
    suggestions = [_arc_suggestion(finding.revision)] if finding.revision else []
    suggestions += _tag_suggestion(tree, finding.word, finding.likelier_tag, pos)
    return StoredFinding(
        finding.word,
        round(1 - finding.score, 6),
        suggestions[0] if suggestions else None,
        suggestions[1:],
        finding.reasons,
        [*finding.examples],
        finding.consistency_groups,
    )


def _arc_suggestion(annotation_of: Revision, is_probability: bool = True) -> StoredSuggestion:
    return StoredSuggestion(
        annotation_of.head, annotation_of.deprel, annotation_of.score if is_probability else None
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
    sentences, so a contradiction with them is kept for as long as its word is unchanged.
    """
    kept = []
    for new in fresh.findings:
        old = sentence.scores.finding(new.word)
        is_changed = annotation_of(edited, new.word) != annotation_of(sentence.tree, new.word)
        if old and old.groups and not is_changed and _is_still_possible(old, edited):
            kept.append(old)
        elif old or is_changed or not before.words[new.word - 1].is_doubtful:
            kept.append(new)
    return Scores(kept, fresh.probabilities)


def _is_still_possible(finding: StoredFinding, sentence: Sentence) -> bool:
    suggestion = finding.suggestion
    return not (suggestion and obstacle(sentence, [suggestion.revision.arc(finding.word)]))
