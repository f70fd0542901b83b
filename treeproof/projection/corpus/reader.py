"""Reading the files of a parallel corpus side by side.

A broken sentence keeps its place in the order. Files that have got out of step are refused.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest

from msgspec import Struct

from treeproof.errors import InputError, Remark, quote
from treeproof.formats.alignments import AlignmentReader
from treeproof.formats.conll.pairing.mismatches import check_words
from treeproof.formats.conll.pairing.places import places
from treeproof.formats.conll.reader import Upload, read
from treeproof.formats.conll.sentence import Batch, Heads, Sentence
from treeproof.projection.corpus.template import Template, template_of
from treeproof.projection.links import DirectionCheck, weigh
from treeproof.projection.pairs import Pair, Parse, Words
from treeproof.projection.settings import ProjectionSettings
from treeproof.trees.scheme import UPOS
from treeproof.trees.tree import base_label

# Any further problems are counted, but not kept.
MOST_PROBLEMS = 1000
# How far back a sentence's id is looked for in the other file.
_REMEMBERED_IDS = 200
_NO_WORDS = Words([], [], [], [], [])
_IN_STEP = "The files must hold translations of the same sentences, in the same order."
_RELATIONS = frozenset(
    "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse "
    "dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan "
    "parataxis punct reparandum root vocative xcomp".split()
)


class Record(Struct, array_like=True, gc=False):
    """One sentence pair, with what is needed to write and evaluate it. Stages see only `pair`."""

    pair: Pair
    template: Template
    gold: Parse | None


class ParallelReader:
    """Yields a record for each readable target sentence. It can be iterated over once.

    Some checks need the whole input, so it may raise an error after the last record.
    """

    def __init__(
        self, files: Mapping[str, Upload], settings: ProjectionSettings, longest_sentence: int
    ) -> None:
        self.problems: list[Remark] = []
        self.warnings: list[Remark] = []
        self.broken = {"source": 0, "target": 0, "gold": 0}
        self._files, self._settings, self._longest = files, settings, longest_sentence
        self._ids: deque[tuple[str, str]] = deque(maxlen=_REMEMBERED_IDS)
        self._ids_agreed = False
        self._warned: set[str] = set()

    def __iter__(self) -> Iterator[Record]:
        settings, directions = self._settings, DirectionCheck()
        readers = [
            AlignmentReader(upload, role, settings.count_from, settings.swapped in (role, "both"))
            for role in ("forward", "reverse")
            if (upload := self._files.get(role))
        ]
        for number, (source, target, gold) in enumerate(self._side_by_side(), 1):
            lengths = (len(source), len(target)) if source and target else None
            alignments = [reader.next(lengths) for reader in readers]
            if not target:
                continue
            if source:
                self._check_ids(number, source, target)
            self._check_schemes(source, target)
            if gold:
                names = self._files["target"].file, self._files["gold"].file
                check_words(number, (target, gold), *names)
            links = []
            if alignments and lengths:
                forward, reverse = alignments
                directions.note(forward.sure, reverse.sure)
                links = weigh(forward, reverse, settings.runs("weights"))
            source_words = Words.of(source) if source else _NO_WORDS
            pair = Pair(source_words, _parse_of(source), Words.of(target), links)
            yield Record(pair, self._template(target), _parse_of(gold) if gold else None)
        for reader in readers:
            reader.finish()
        if readers:
            self.warnings += directions.check(*readers)

    def _side_by_side(self) -> Iterator[tuple[Sentence | None, ...]]:
        roles = [role for role in self.broken if role in self._files]
        streams = [places(self._read(role)) for role in roles]
        for number, found in enumerate(zip_longest(*streams)):
            if not all(found):
                counts = [
                    f"{number + bool(place) + sum(1 for _ in rest):,} in the {role}"
                    for role, place, rest in zip(roles, found, streams, strict=True)
                ]
                extra = next(filter(None, found))
                raise InputError(
                    f"The files have different lengths. Their sentences number "
                    f"{', '.join(counts)}, so this one has no partner. {_IN_STEP}",
                    extra.line,
                    extra.file,
                )
            for role, place in zip(roles, found, strict=True):
                self.broken[role] += place.sentence is None
            yield (*(place.sentence for place in found), None)[:3]

    def _read(self, role: str) -> Iterable[Batch]:
        try:
            heads: Heads = "ignored" if role == "target" else "required"
            for batch in read(*self._files[role], self._longest, heads=heads):
                self.problems += batch.problems[: MOST_PROBLEMS - len(self.problems)]
                self.warnings += batch.warnings
                yield batch
        except InputError as error:
            # The CoNLL reader's advice assumes a parse, and the target is not one.
            if role == "target" and not error.line:
                error.message += " The target needs no heads, only words with their UPOS."
            raise

    def _check_ids(self, number: int, source: Sentence, target: Sentence) -> None:
        """Check that files whose sentence ids have agreed so far go on agreeing."""
        ours, theirs = source.sent_id, target.sent_id
        if not (ours and theirs):
            return
        if ours == theirs:
            self._ids_agreed = True
            return
        mismatch = (
            f"Sentence {number:,} is {quote(theirs, 80)} here and {quote(ours, 80)} in the source"
        )
        has_slipped = any(ours == earlier[1] or theirs == earlier[0] for earlier in self._ids)
        self._ids.append((ours, theirs))
        if has_slipped and self._ids_agreed:
            raise InputError(
                f"{mismatch}: one file has slipped against the other. {_IN_STEP}",
                target.line,
                self._files["target"].file,
            )
        if self._ids_agreed:
            self._warn("other_ids", f"{mismatch}, though earlier ids agree. {_IN_STEP}", target)
        elif has_slipped:
            # This is only a warning, since one file may count from 0 and the other from 1.
            self._warn(
                "other_ids", f"{mismatch}, and the same ids stand elsewhere. {_IN_STEP}", target
            )

    def _check_schemes(self, source: Sentence | None, target: Sentence) -> None:
        if tags := {*target.upos} - UPOS:
            tag = min(tags)
            has = "no UPOS" if tag == "_" else f"the tag {quote(tag)}, which is not a UPOS of UD"
            self._warn(
                "other_tags",
                f"A word has {has}. The rules pass over such words, so tag the target text with "
                "UPOS for much better trees.",
                target,
            )
        expects_ud = "rules" not in self._files
        if source and expects_ud and (labels := {*map(base_label, source.deprels)} - _RELATIONS):
            self._warn(
                "other_labels",
                f"The label {quote(min(labels))} is not a relation of UD. The shipped rules "
                "expect a source in UD: convert it, or write a pack for its scheme.",
                source,
                "source",
            )

    def _template(self, target: Sentence) -> Template:
        template, is_enhanced = template_of(target)
        if is_enhanced:
            message = "DEPS and empty nodes belong to another tree, and were left out."
            self._warn("enhanced_graph", message, target)
        return template

    def _warn(self, kind: str, message: str, sentence: Sentence, role: str = "target") -> None:
        """Add a warning, unless there is one of this kind already."""
        if kind not in self._warned:
            self._warned.add(kind)
            self.warnings.append(Remark(message, sentence.line, self._files[role].file, code=kind))


def _parse_of(sentence: Sentence | None) -> Parse:
    return Parse([*sentence.heads], [*sentence.deprels]) if sentence else Parse([], [])
