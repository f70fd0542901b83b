"""Suggestions for a document, and a treebank from a project's documents."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from treeproof.errors import InputError
from treeproof.formats.reader import read_passages
from treeproof.formats.sentence import Batch
from treeproof.formats.tokens import lay_out
from treeproof.inception.documents import PREDICTED, Parsed, load, load_types
from treeproof.inception.messages import FEATURE, LAYER, Prediction, Training
from treeproof.scoring import scheme
from treeproof.scoring.results import Scorer, WordResult


def treebank(message: Training, longest_sentence: int) -> Iterator[Batch]:
    types = load_types(message.type_system)
    for document in message.documents:
        yield from _batches(load(document.xmi, types)[1], longest_sentence)


def predict(message: Prediction, scorer: Scorer, longest_sentence: int) -> str:
    """The document, with a predicted arc for each revision.

    The request names a range, but INCEpTION takes the answer to stand for the whole document.
    """
    types = load_types(message.type_system)
    layer = types.get_type(LAYER)
    if not layer.get_feature(PREDICTED):
        raise InputError(f"The layer lacks the feature {PREDICTED}, which INCEpTION adds to it.")
    cas, parsed = load(message.document.xmi, types)
    batches = list(_batches(parsed, longest_sentence))
    if fault := scheme.fault((s for b in batches for s in b.sentences), scorer.provenance.scheme):
        raise InputError(f"Nothing is suggested: {fault}")
    for batch in batches:
        for result in scorer.explain(batch.sentences):
            sentence = parsed[int(result.sent_id or 0)]
            for word in result.words:
                if word.revision:
                    features = _suggestion(word, sentence).items()
                    cas.add(layer(**{k: v for k, v in features if layer.get_feature(k)}))
    xmi: str = cas.to_xmi()
    return xmi


def _batches(parsed: Sequence[Parsed], longest_sentence: int) -> Iterable[Batch]:
    """Each sentence has its place as its id."""
    passages = lay_out(sentence.numbered(number) for number, sentence in enumerate(parsed))
    try:
        return list(read_passages(passages, None, longest_sentence))
    except InputError:  # no tree yet, as is usual in a document that is being annotated
        return []


def _suggestion(word: WordResult, sentence: Parsed) -> dict[str, Any]:
    assert word.revision
    dependent, reason = sentence.tokens[word.id - 1], word.reason
    is_relabelling = word.revision.head == word.head
    if not is_relabelling:
        old = sentence.rows[(word.head or word.id) - 1][1]
        reason = f'{reason} If you accept this, delete the arc {word.deprel} from "{old}".'
    return {
        "begin": dependent.begin,
        "end": dependent.end,
        "Governor": sentence.tokens[(word.revision.head or word.id) - 1],
        "Dependent": dependent,
        "flavor": "basic",
        FEATURE: word.revision.deprel,
        PREDICTED: True,
        f"{FEATURE}_score": word.revision.score,
        f"{FEATURE}_score_explanation": reason,
        # Without this, INCEpTION hides a suggestion for two words that have an arc.
        f"{FEATURE}_correction": is_relabelling,
        f"{FEATURE}_correction_explanation": reason if is_relabelling else None,
    }
