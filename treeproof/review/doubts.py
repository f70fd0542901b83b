"""From a scorer's results or an audit's findings to the doubts on a sheet."""

from collections.abc import Collection, Iterator, Sequence

from treeproof.audit.findings import Finding
from treeproof.formats.conll.corrections import obstacle
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import LikelierTag, Scorer, SentenceResult, WordResult
from treeproof.review.sheets import Doubt, Scores, Sheet, StoredSuggestion, tags_of
from treeproof.trees.corrections import Revision
from treeproof.trees.tree import Tree

# A less likely alternative is not worth its key.
_LEAST_CHANCE = 0.01


def scores_of(tree: Tree, result: SentenceResult, pos: str, also: Collection[int] = ()) -> Scores:
    """With a doubt for each doubtful word, and `also` for these."""
    doubted = [word for word in result.words if word.is_doubtful or word.id in also]
    probabilities = [word.error_probability for word in result.words]
    return Scores([_doubt(tree, word, pos) for word in doubted], probabilities)


def _doubt(tree: Tree, word: WordResult, pos: str) -> Doubt:
    has_chances = word.error_probability is not None
    retagged = [*_retagged(tree, word.id, word.likelier_tag, pos)]
    first = [_suggested(word.revision, has_chances)] if word.revision else retagged
    others = [_suggested(each) for each in word.alternatives or () if each.score >= _LEAST_CHANCE]
    return Doubt(
        word.id,
        word.error_probability,
        first[0] if first else None,
        [each for each in others + retagged if each not in first],
        [word.reason] if word.reason else [],
        word.examples or [],
        list(word.consistency_groups),
    )


def doubt_of_finding(tree: Tree, finding: Finding, pos: str) -> Doubt:
    suggestions = [_suggested(finding.revision)] if finding.revision else []
    suggestions += _retagged(tree, finding.word, finding.likelier_tag, pos)
    return Doubt(
        finding.word,
        round(1 - finding.score, 6),
        suggestions[0] if suggestions else None,
        suggestions[1:],
        finding.reasons,
        [*finding.examples],
        finding.consistency_groups,
    )


def _suggested(analysis: Revision, has_chance: bool = True) -> StoredSuggestion:
    return StoredSuggestion(analysis.head, analysis.deprel, analysis.score if has_chance else None)


def _retagged(
    tree: Tree, word: int, tag: LikelierTag | None, pos: str
) -> Iterator[StoredSuggestion]:
    """Only a tag of the column that a review changes."""
    if tag and tree.tags(pos) == tags_of(tree):
        yield StoredSuggestion(
            tree.heads[word - 1], tree.deprels[word - 1], tag.probability, tag.tag
        )


def rescored(
    sheets: Sequence[Sheet], edited: Sequence[Sentence], scorer: Scorer, *, is_audit: bool
) -> list[Scores]:
    """The scores of each sheet's sentence as it has been edited."""
    pos = scorer.provenance.scheme.pos
    fresh = [
        scores_of(sentence, result, pos, [item.word for item in sheet.items])
        for sheet, sentence, result in zip(sheets, edited, scorer.explain(edited), strict=True)
    ]
    if not is_audit:
        return fresh
    before = scorer.score([sheet.sentence for sheet in sheets])
    return list(map(_as_in_an_audit, sheets, edited, fresh, before))


def _as_in_an_audit(
    sheet: Sheet, edited: Sentence, fresh: Scores, before: SentenceResult
) -> Scores:
    """The model doubts more than an audit reports, and knows nothing of the other sentences.

    So what it doubted all along stays out, and a contradiction stands while its word is unchanged.
    """
    doubts = []
    for doubt in fresh.doubts:
        finding = sheet.scores.doubt(doubt.word)
        is_changed = analysis(edited, doubt.word) != analysis(sheet.tree, doubt.word)
        if finding and finding.groups and not is_changed and _can_be_had(finding, edited):
            doubts.append(finding)
        elif finding or is_changed or not before.words[doubt.word - 1].is_doubtful:
            doubts.append(doubt)
    return Scores(doubts, fresh.probabilities)


def _can_be_had(doubt: Doubt, sentence: Sentence) -> bool:
    wanted = doubt.suggestion
    return not (wanted and obstacle(sentence, [wanted.revision.arc(doubt.word)]))


def analysis(tree: Tree, word: int) -> tuple[int, str, str]:
    return tree.heads[word - 1], tree.deprels[word - 1], tags_of(tree)[word - 1]
