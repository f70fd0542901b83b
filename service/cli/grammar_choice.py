"""GRAMMAR on the command line: a stored one by name, or one learned from treebanks on the spot."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli import options
from service.cli.files import Input, find_inputs, read_inputs, uploads
from service.cli.stores import Place, open_grammars
from service.cli.terminal import progress_bar, warn
from service.config import Config
from treeproof.errors import EncodingError
from treeproof.formats.decoding import Text
from treeproof.formats.sentence import Batch
from treeproof.scoring.options import Options, Settings
from treeproof.scoring.results import Scorer


@dataclass(frozen=True)
class GrammarChoice:
    name: str | None
    treebank: Sequence[Input]
    pos: str
    place: Place
    config: Config

    @contextmanager
    def scorers(self, wanted: Sequence[Options], encoding: str | None) -> Iterator[list[Scorer]]:
        """One scorer for each set of options, all with the same version."""
        if self.name is None:
            yield self._learn(wanted, encoding)
            return
        name, version = options.name_and_version(self.name)
        with open_grammars(self.place, self.config) as grammars:
            first = grammars.scorer(name, version, wanted[0])
            yield [first, *(grammars.scorer(name, first.version, more) for more in wanted[1:])]

    def _learn(self, wanted: Sequence[Options], encoding: str | None) -> list[Scorer]:
        from grammar_store.shelf import Shelf
        from treeproof.scoring.grammar import learn, version_of
        from treeproof.scoring.scorer import GrammarScorer
        from treeproof.scoring.treebank import Treebank

        settings = Settings(pos=self.pos, simulations=any(w.formula != "0" for w in wanted))
        shelf = Shelf(self.config.cache_dir / "learned", self.config.cache_bytes)
        with progress_bar() as progress:
            progress("reading the treebank", 0.0)
            treebank = Treebank.gather(self._batches(encoding))
            grammar = shelf.open(version_of(treebank, settings))
            if not grammar:
                grammar = learn(treebank, settings, progress)
                shelf.put(grammar.version, grammar.pack())
        for warning in treebank.warnings:
            warn(warning)
        name = Path(self.treebank[0].name).name.partition(".")[0].strip("<>") or "treebank"
        return [GrammarScorer(name, grammar, each) for each in wanted]

    def _batches(self, encoding: str | None) -> Iterator[Batch]:
        for source in self.treebank:
            yield from read_inputs([source], _encoding_of(source, encoding), self.config)


def _encoding_of(treebank: Input, named: str | None) -> str | None:
    """--encoding is about the parse. A treebank in UTF-8 must not be misread because of it."""
    if not (named and treebank.can_be_reread):
        return named
    try:
        for upload in uploads([treebank], None, lambda done: None):
            for _ in Text(iter(upload.chunks)).chunks():
                pass
    except EncodingError:
        return named
    return None


def grammar_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that choose a grammar, and pass them as one `choice`."""

    @click.option("--grammar", "name", metavar="NAME[@VERSION]", help="Use a stored grammar.")
    @click.option(
        "--treebank",
        multiple=True,
        metavar="SOURCE",
        help="Learn from a file, a folder or ud:English-EWT. May be repeated. Needs no Redis.",
    )
    @options.pos
    @options.place
    @wraps(command)
    def with_choice(
        name: str | None, treebank: Sequence[str], pos: str, place: Place, **others: Any
    ) -> Any:
        if (name is None) == (not treebank):
            raise click.UsageError("Give either --grammar NAME or --treebank SOURCE.")
        if name and pos != "auto":
            raise click.UsageError("--pos goes with --treebank, or with `grammar build`.")
        config = Config.from_environment()
        choice = GrammarChoice(name, find_inputs(treebank, config), pos, place, config)
        return command(choice=choice, **others)

    return with_choice
