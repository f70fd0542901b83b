"""Filling in the empty cells of a file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import msgspec

from treeproof.checking.input_warnings import InputWarnings
from treeproof.checking.outputs import number
from treeproof.checking.parallel import over_batches
from treeproof.errors import Remark
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.editor import PREFIX, SentenceEditor
from treeproof.formats.conll.sentence import Batch, Sentence, join_batches
from treeproof.formats.conll.writer import Writer
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.parsing.completion import Completion
from treeproof.trees.tree import Tree

_KEY = f"{PREFIX}Probability="
_COLUMNS = "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL"
# A shorter sentence may well be a chain of words.
_SHORTEST_CHAIN = 5


class Parsed(NamedTuple):
    # As CoNLL-U, with the cells that were given. Its sentences are those that were completed.
    batch: Batch
    completions: list[Completion]


class Parse:
    """Iterate over this once to parse the batches. The totals are complete when that ends."""

    def __init__(
        self,
        batches: Iterable[Batch],
        scorer: Scorer,
        *,
        several_files: bool = False,
        jobs: int = 1,
    ) -> None:
        """The batches are read with optional heads."""
        self._batches, self._jobs = join_batches(batches, scorer.batch_words), jobs
        self.scorer, self.several_files = scorer, several_files
        self.problems: list[Remark] = []
        # Those of the problems that the reader could not see, and so has not reported.
        self.unparsable: list[Remark] = []
        self.warnings = list(scorer.provenance.warnings)
        # `attached` counts the words whose head or label was predicted.
        self.sentences = self.words = self.attached = 0

    def __iter__(self) -> Iterator[Parsed]:
        input_warnings = InputWarnings(self.scorer.provenance)
        work = self.scorer.parse
        for read, found in over_batches(work, list[Completion], self._batches, self._jobs):
            batch = convert(read, to_conllu=True, with_misc=True)
            pairs = [*zip(batch.sentences, found, strict=True)]
            faults = [_problem(each, own.fault, batch.file) for each, own in pairs if own.fault]
            pairs = [(each, own) for each, own in pairs if not own.fault]
            problems = sorted(batch.problems + faults, key=lambda problem: problem.line or 0)
            self.unparsable += faults
            self.problems += problems
            self.warnings += batch.warnings
            if all(each.code != "placeholder_heads" for each in self.warnings):
                self.warnings += islice(_placeholder_warnings(batch), 1)
            self.sentences += len(pairs)
            self.words += sum(len(each) for each, _ in pairs)
            self.attached += sum(len(each) - own.probabilities.count(None) for each, own in pairs)
            input_warnings.add([own.on(each) for each, own in pairs])
            done = replace(batch, sentences=[each for each, _ in pairs], problems=problems)
            yield Parsed(done, [own for _, own in pairs])
        self.warnings += input_warnings.warnings()

    def summary(self) -> Json:
        return self.scorer.provenance.to_json() | {"words": self.words, "attached": self.attached}


def _placeholder_warnings(batch: Batch) -> Iterator[Remark]:
    for each in batch.sentences:
        is_chain = len(each) >= _SHORTEST_CHAIN and [*each.heads] == [*range(len(each))]
        if is_chain and {*each.deprels} == {"_"}:
            message = (
                "Each word's HEAD is the word before it, as Stanza writes when it has not parsed. "
                "Given heads are kept, so empty that column if they are placeholders."
            )
            yield Remark(message, each.line, batch.file, code="placeholder_heads")


def _problem(sentence: Sentence, fault: str, file: str | None) -> Remark:
    problem = Remark(fault, sentence.line, file, code="skipped_sentence")
    return replace(problem, index=sentence.index, sent_id=sentence.sent_id)


def filled(sentence: Sentence, tree: Tree, probabilities: Sequence[float | None]) -> SentenceEditor:
    """Write the cells in which the tree differs from a sentence in CoNLL-U."""
    editor, has = SentenceEditor(sentence), sentence.raw.layout.columns
    rows = zip(_rows(sentence), _rows(tree), sentence.misc, probabilities, strict=True)
    for word, (old, new, misc, probability) in enumerate(rows, 1):
        changed = zip(_COLUMNS, old, new, strict=True)
        cells = {name: str(value) for name, was, value in changed if value != was and name in has}
        if probability is not None:
            others = (each for each in misc.split("|") if each != "_" and not each.startswith(_KEY))
            cells["MISC"] = "|".join([*others, _KEY + number(probability)])
        if cells:
            editor.set_cells(word, cells)
    return editor


def _rows(tree: Tree) -> Iterator[tuple[object, ...]]:
    return zip(tree.lemmas, tree.upos, tree.xpos, tree.feats, tree.heads, tree.deprels, strict=True)


def as_conllu(parse: Parse) -> Iterator[bytes]:
    writer = Writer(joining=parse.several_files)
    for batch, completions in parse:
        pairs = zip(batch.sentences, completions, strict=True)
        yield writer.write(
            batch, [filled(each, own.on(each), own.probabilities) for each, own in pairs]
        )


def as_json(parse: Parse) -> Iterator[bytes]:
    """The sentences have the shape in which the other commands read JSON."""
    yield b'{"sentences":['
    is_first = True
    for batch, completions in parse:
        file = {"file": batch.file} if parse.several_files else {}
        pairs = zip(batch.sentences, completions, strict=True)
        if described := [file | _described(*pair) for pair in pairs]:
            yield b"," * (not is_first) + msgspec.json.encode(described)[1:-1]
            is_first = False
    remarks = {"problems": parse.problems, "warnings": parse.warnings}
    rest = {
        kind: [each.to_json(parse.several_files) for each in own] for kind, own in remarks.items()
    }
    yield b"]," + msgspec.json.encode(parse.summary() | rest)[1:] + b"\n"


def _described(sentence: Sentence, completion: Completion) -> Json:
    names = "id", "form", *map(str.lower, _COLUMNS), "probability"
    rows = zip(
        sentence.forms, _rows(completion.on(sentence)), completion.probabilities, strict=True
    )
    words = [
        dict(zip(names, (id, form, *cells, probability), strict=True))
        for id, (form, cells, probability) in enumerate(rows, 1)
    ]
    return {
        "sent_id": sentence.sent_id,
        "line": sentence.line,
        "index": sentence.index,
        "words": words,
    }
