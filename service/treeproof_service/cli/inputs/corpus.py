"""Reading the files that a command was given."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO

from treeproof.checking.second_opinions import with_opinions
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.sentence import Batch, Heads
from treeproof.formats.decoding import CHUNK_BYTES, unpack
from treeproof.progress import Progress, no_progress
from treeproof_service.cli.inputs.files import InputFile, find_inputs
from treeproof_service.cli.terminal import say
from treeproof_service.config import Config


@dataclass(frozen=True)
class FileCorpus:
    """Files, and how to read them. This is the `Corpus` that commands give to a backend."""

    inputs: Sequence[InputFile]
    config: Config
    encoding: str | None = None
    strict: bool = False
    # Other parsers' output for the same text. `batches` adds their arcs to the sentences.
    second_opinions: Sequence["FileCorpus"] = ()
    heads: Heads = "required"

    @classmethod
    def find(
        cls,
        sources: Sequence[str],
        config: Config,
        encoding: str | None = None,
        strict: bool = False,
        second_opinions: Sequence[str] = (),
    ) -> "FileCorpus":
        if second_opinions and [*sources, *second_opinions].count("-") > 1:
            raise InputError("Standard input can be only one of the files. Name the others.")
        others = [cls.find([source], config, encoding, strict) for source in second_opinions]
        return cls(find_inputs(sources, config, strict=strict), config, encoding, strict, others)

    @property
    def all_inputs(self) -> list[InputFile]:
        return [source for corpus in (self, *self.second_opinions) for source in corpus.inputs]

    @property
    def names(self) -> list[str]:
        return [source.name for source in self.inputs]

    def uploads(self, progress: Progress = no_progress, stage: str = "reading") -> Iterator[Upload]:
        total, before = sum(source.size for source in self.inputs), 0

        def chunks(stream: IO[bytes]) -> Iterator[bytes]:
            for chunk in unpack(stream):
                yield chunk
                is_known = total and stream.seekable()
                progress(stage, min(1.0, (before + stream.tell()) / total) if is_known else 0.0)

        for source in self.inputs:
            with source.open() as stream:
                yield Upload(chunks(stream), source.name, self.encoding)
            before += source.size

    def batches(self, progress: Progress = no_progress, stage: str = "reading") -> Iterator[Batch]:
        others = [other.quiet_batches() for other in self.second_opinions]
        for batch in with_opinions(self.quiet_batches(progress, stage), others):
            self.report_problems(batch.problems)
            yield batch

    def quiet_batches(
        self, progress: Progress = no_progress, stage: str = "reading"
    ) -> Iterator[Batch]:
        uploads = self.uploads(progress, stage)
        for batch in read_uploads(uploads, self.config.max_sentence_words, self.heads):
            if self.strict and batch.problems:
                self.report_problems(batch.problems)
                raise InputError("Refused: --strict allows no broken sentence.", file=batch.file)
            yield batch

    def report_problems(self, problems: Iterable[Remark]) -> None:
        for problem in problems:
            say(str(problem), "yellow")

    @contextmanager
    def rereadable(self, needed: bool = True) -> Iterator["FileCorpus"]:
        """Yield a corpus that can be read twice, by copying any pipe to a temporary file.

        A strict corpus is also read through once, so that a refusal comes before any output. That
        happens even if rereading is not otherwise `needed`.
        """
        with ExitStack() as stack:
            inputs = list(self.inputs)
            for index, source in enumerate(inputs):
                if (needed or self.strict) and not source.can_be_reread:
                    copy = stack.enter_context(NamedTemporaryFile(prefix="treeproof-"))
                    with source.open() as stream:
                        copy.writelines(iter(partial(stream.read, CHUNK_BYTES), b""))
                    copy.flush()
                    inputs[index] = InputFile(source.name, Path(copy.name))
            corpus = replace(self, inputs=inputs)
            if self.strict:
                deque(corpus.quiet_batches(), maxlen=0)
            yield corpus
