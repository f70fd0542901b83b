"""Scoring sentences with a grammar that this process holds."""

from collections.abc import Iterator, Sequence
from itertools import islice

from treeproof import __version__
from treeproof.errors import InputError, Remark
from treeproof.formats.sentence import Sentence
from treeproof.scoring.grammar import GrammarVersion
from treeproof.scoring.options import Options
from treeproof.scoring.results import RevisionResult, SentenceResult, WordResult

Verdict = tuple[float, RevisionResult | None]


class GrammarScorer:
    def __init__(self, name: str, grammar: GrammarVersion, options: Options) -> None:
        if options.formula != "0" and not grammar.settings.simulations:
            raise InputError(
                f'Grammar "{name}" was built without simulations, which formula '
                f"{options.formula} needs. Rebuild it with --simulations (?simulations=true)."
            )
        self._grammar = grammar
        self._options = options
        self.name = name
        self.version = grammar.version
        self.scheme = grammar.scheme
        self.warnings: list[Remark] = []
        self.signature = (
            f"treeproof:{__version__}|grammar:{name}@{grammar.version}"
            f"|method:{options.method}|formula:{options.formula}"
        )

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        verdicts = self._count_verdicts(sentences)
        return [_sentence(sentence, verdicts) for sentence in sentences]

    def _count_verdicts(self, sentences: Sequence[Sentence]) -> Iterator[Verdict]:
        scores = self._grammar.counts.score(sentences, self._options)
        labels = self._grammar.counts.vocabulary.labels
        revisions: list[RevisionResult | None] = [
            {"head": head, "deprel": labels[label], "score": score} if head >= 0 else None
            for head, label, score in zip(
                scores.heads.tolist(),
                scores.labels.tolist(),
                scores.revised_scores.tolist(),
                strict=True,
            )
        ]
        return zip(scores.scores.tolist(), revisions, strict=True)


def _sentence(sentence: Sentence, verdicts: Iterator[Verdict]) -> SentenceResult:
    """Take this sentence's verdicts from the front of those of its batch."""
    length = len(sentence)
    columns = range(1, length + 1), sentence.forms, sentence.heads, sentence.deprels
    words: list[WordResult] = [
        {
            "id": word,
            "form": form,
            "head": head,
            "deprel": deprel,
            "score": score,
            "error_probability": None,
            "flagged": revision is not None,
            "revision": revision,
            "consistency_groups": (),
        }
        for word, form, head, deprel, (score, revision) in zip(
            *columns, islice(verdicts, length), strict=True
        )
    ]
    mean = round(sum([word["score"] for word in words]) / length, 8)
    return {"sent_id": sentence.sent_id, "line": sentence.line, "score": mean, "words": words}
