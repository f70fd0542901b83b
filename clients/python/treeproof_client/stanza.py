"""The Stanza processor "treeproof", which importing this module registers."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, ClassVar

from stanza.models.common.doc import Document, Sentence, Word
from stanza.pipeline.processor import Processor, register_processor

from treeproof_client._checker import Checked, Checker, Lines, Settings, cell, row
from treeproof_client._verdicts import Arc, Verdict

__all__ = ["TreeproofProcessor"]

_SETTINGS = [setting.name for setting in fields(Settings)]
# A pipeline adds these to each processor's own settings.
_STANZAS = ("check_requirements", "lang", "mode", "model_path", "pretagged")


@register_processor("treeproof")
class TreeproofProcessor(Processor):  # type: ignore[misc]
    """Sets `word.treeproof`. A pipeline passes it the settings that start with `treeproof_`."""

    PROVIDES_DEFAULT: ClassVar = {"treeproof"}
    REQUIRES_DEFAULT: ClassVar = {"depparse"}

    def __init__(self, config: dict[str, Any], pipeline: Any = None, device: Any = None) -> None:
        if unknown := config.keys() - {*_SETTINGS, *_STANZAS}:
            raise ValueError(
                f"treeproof has no setting {min(unknown)}. Choose from {', '.join(_SETTINGS)}."
            )
        super().__init__(config, pipeline, device)
        self._checker = Checker(Settings(**{k: v for k, v in config.items() if k in _SETTINGS}))

    def _check_requirements(self) -> None:
        # Outside a pipeline, the processor is given documents that have been parsed already.
        if self.pipeline is not None and len(self.pipeline.load_list) > 1:
            super()._check_requirements()

    def mark_inactive(self) -> None:
        """Stanza calls this when a requirement is not met, though `Processor` lacks it."""

    def process(self, doc: Document) -> Document:
        return self.bulk_process([doc])[0]

    def bulk_process(self, docs: Sequence[Document]) -> Sequence[Document]:
        sentences = [(doc, sentence) for doc in docs for sentence in doc.sentences]
        found = self._checker.check([_lines(sentence) for _, sentence in sentences])
        for (doc, sentence), checked in zip(sentences, found, strict=True):
            doc._treeproof_signature = checked.signature
            _annotate(sentence, checked)
        return docs


def _lines(sentence: Sentence) -> Lines:
    if sentence.words and all(word.head is None for word in sentence.words):
        raise ValueError('treeproof checks a parse. Add "depparse" to the pipeline\'s processors.')
    return [
        row(w.id, w.text, w.lemma, w.upos, w.xpos, w.feats, w.head, w.deprel, w.deps, w.misc)
        for w in sentence.words
    ]


def _annotate(sentence: Sentence, checked: Checked) -> None:
    for word in sentence.words:
        word._treeproof = None
    for word, scored in zip(sentence.words, checked.words, strict=False):
        old, new = None, scored.revision
        if repair := checked.repairs.get(scored.id):
            old = Arc(head=word.head, deprel=word.deprel, score=None)
            word.head, word.deprel = repair.head, repair.deprel
            if repair.deps != cell(word.deps):
                word.deps = repair.deps
        word._treeproof = Verdict(
            score=scored.score,
            error_probability=scored.error_probability,
            flagged=scored.flagged,
            revision=Arc(head=new.head, deprel=new.deprel, score=new.score) if new else None,
            likelier_tag=scored.likelier_tag and str(scored.likelier_tag),
            reason=scored.reason,
            repaired_from=old,
        )
    if checked.repairs:
        sentence.rebuild_dependencies()


def _suspects(doc: Document) -> list[Word]:
    flagged = [word for word in doc.iter_words() if word.treeproof and word.treeproof.flagged]
    return sorted(flagged, key=lambda word: word.treeproof.score)


if not hasattr(Word, "treeproof"):  # A notebook's autoreload imports this module again.
    Word.add_property("treeproof")
    Document.add_property("treeproof_signature")
    Document.add_property("treeproof_suspects", getter=_suspects)
