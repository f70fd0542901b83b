"""Suggestions for a document, and a treebank from a project's documents."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from treeproof.errors import InputError
from treeproof.formats.conll.reader import read_raw_sentences
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.conll.tokens import to_raw_sentences
from treeproof.grammar.results import Scorer, WordResult
from treeproof.inception.documents import PREDICTED, ParsedSentence, load, load_types, safe_xml
from treeproof.inception.messages import FEATURE, LAYER, Prediction, Training
from treeproof.inception.suggestions import XmiArc, with_suggestions
from treeproof.trees import scheme
from treeproof.trees.corrections import Revision


def treebank(message: Training, longest_sentence: int) -> Iterator[Batch]:
    types = load_types(message.type_system)
    for document in message.documents:
        tagged = [each for each in load(document.xmi, types) if each.is_complete and each.is_tagged]
        yield from _batches(tagged, longest_sentence)


class Document(NamedTuple):
    xmi: str
    layer: Any
    parsed: list[ParsedSentence]
    batches: list[Batch]
    # The sentences in which some word has no arc yet, or no label.
    incomplete: list[ParsedSentence]
    incomplete_batches: list[Batch]


def read(message: Prediction, longest_sentence: int) -> Document:
    """The request names a range, but INCEpTION takes the answer to stand for the whole document."""
    types = load_types(message.type_system)
    layer = types.get_type(LAYER)
    if not layer.get_feature(PREDICTED):
        raise InputError(f"The layer lacks the feature {PREDICTED}, which INCEpTION adds to it.")
    sentences = load(message.document.xmi, types)
    parsed, rest = ([s for s in sentences if s.is_complete == wanted] for wanted in (True, False))
    # If no tree is tagged, keep them all, so that the check of the scheme can say what is missing.
    parsed = [sentence for sentence in parsed if sentence.is_tagged] or parsed
    complete, incomplete = (_batches(each, longest_sentence) for each in (parsed, rest))
    return Document(message.document.xmi, layer, parsed, complete, rest, incomplete)


def predict(document: Document, scorer: Scorer) -> str:
    """Return the document with a predicted arc for each revision, and for each missing arc."""
    xmi, layer, parsed, batches, *_ = document
    if fault := scheme.fault((s for b in batches for s in b.sentences), scorer.provenance.scheme):
        raise InputError(f"Nothing is suggested: {fault}")
    suggestions = [
        _suggestion(word, parsed[int(result.sent_id or 0)], layer)
        for batch in batches
        for result in scorer.explain(batch.sentences)
        for word in result.words
        if word.revision
    ]
    # A grammar that is too small or too old to parse can still suggest revisions.
    with suppress(InputError):
        suggestions += _missing_arcs(document, scorer)
    return with_suggestions(safe_xml(xmi), suggestions) if suggestions else xmi


def _batches(parsed: Sequence[ParsedSentence], longest_sentence: int) -> list[Batch]:
    """Read the sentences. The id of each is its index in `parsed`."""
    raw_sentences = to_raw_sentences(
        sentence.numbered(number) for number, sentence in enumerate(parsed)
    )
    try:
        return list(read_raw_sentences(raw_sentences, None, longest_sentence, "optional"))
    except InputError:  # There is no such sentence.
        return []


def _missing_arcs(document: Document, scorer: Scorer) -> Iterator[XmiArc]:
    for batch in document.incomplete_batches:
        for sentence, completion in zip(
            batch.sentences, scorer.parse(batch.sentences), strict=True
        ):
            own = document.incomplete[int(sentence.sent_id or 0)]
            arcs = zip(completion.heads, completion.deprels, completion.probabilities, strict=True)
            for word, (head, label, probability) in enumerate(arcs, 1):
                if probability is not None:
                    reason = "This is the likeliest tree that has the arcs which are there."
                    revision = Revision(head, label, probability)
                    yield _arc(own, word, revision, reason, False, document.layer)


def _suggestion(word: WordResult, sentence: ParsedSentence, layer: Any) -> XmiArc:
    assert word.revision
    reason, is_relabelling = word.reason or "", word.revision.head == word.head
    if not is_relabelling:
        old = sentence.rows[(word.head or word.id) - 1][1]
        reason += f' If you accept this, delete the arc {word.deprel} from "{old}".'
    return _arc(sentence, word.id, word.revision, reason, is_relabelling, layer)


def _arc(
    sentence: ParsedSentence,
    word: int,
    revision: Revision,
    reason: str,
    is_relabelling: bool,
    layer: Any,
) -> XmiArc:
    """Releases of INCEpTION differ in their features, so set only those that the layer has."""
    features: dict[str, str | float | bool] = {
        FEATURE: revision.deprel,
        "flavor": "basic",
        PREDICTED: True,
        f"{FEATURE}_score": revision.score,
        f"{FEATURE}_score_explanation": reason,
        f"{FEATURE}_correction": is_relabelling,
    }
    if is_relabelling:
        features[f"{FEATURE}_correction_explanation"] = reason
    return XmiArc(
        governor=sentence.tokens[(revision.head or word) - 1],
        dependent=sentence.tokens[word - 1],
        features={name: value for name, value in features.items() if layer.get_feature(name)},
    )
