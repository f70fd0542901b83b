"""The options that choose a grammar: a stored one, or one learned from a treebank or the input."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from treeproof.grammar.results import Scorer
from treeproof.methods.options import Options, settings_for, with_profile
from treeproof.methods.settings import Settings
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import StoredGrammar
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import InputFile, find_inputs
from treeproof_service.config import Config


@dataclass(frozen=True)
class GrammarChoice:
    name: str | None
    profile: str | None
    treebank: Sequence[InputFile]
    # How to learn, if no grammar is named.
    settings: Settings
    location: Location
    config: Config

    @property
    def learns_from_input(self) -> bool:
        """Whether the input is its own treebank. It must then be read twice."""
        return self.name is None and not self.treebank

    @property
    def stored(self) -> StoredGrammar | None:
        if self.name is None:
            return None
        return StoredGrammar(*options.name_and_version(self.name), self.profile)

    @contextmanager
    def scorers(
        self, wanted: Sequence[Options], parse: FileCorpus, jobs: int = 1
    ) -> Iterator[list[Scorer]]:
        """Yield one scorer for each set of options. They all use the same version."""
        stored = self.stored
        if stored is None:
            from treeproof_service.cli import learning

            settings = settings_for(wanted, self.settings)
            if self.treebank:
                source = replace(parse, inputs=self.treebank, second_opinions=(), heads="required")
                yield learning.from_treebank(source, settings, wanted)
            else:
                yield learning.from_input(parse, settings, wanted, jobs)
            return
        first, *more = with_profile(wanted, stored.profile)
        with open_backend(self.location, self.config) as backend:
            grammars = backend.grammars
            scorer = grammars.scorer(stored.name, stored.version, first)
            version = scorer.provenance.version
            yield [scorer, *(grammars.scorer(stored.name, version, each) for each in more)]


def optional_grammar_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """As `grammar_options`, for a command that also works with no grammar at all."""
    return grammar_options(command, is_optional=True)


def grammar_options(command: Callable[..., Any], is_optional: bool = False) -> Callable[..., Any]:
    """Add the options that choose a grammar, and pass them as one `choice`."""
    otherwise = " With neither this nor --grammar, the input is its own treebank."

    @click.option("--grammar", "name", metavar="NAME[@VERSION]", help="Use a stored grammar.")
    @click.option("--profile", metavar="NAME", help="With --grammar: one from `calibrate`.")
    @click.option(
        "--treebank",
        multiple=True,
        metavar="SOURCE",
        help="Learn from a file, a folder or ud:English-EWT. May be repeated. Needs no Redis."
        + ("" if is_optional else otherwise),
    )
    @options.pos
    @options.label_depth
    @options.encoder
    @options.location
    @wraps(command)
    def with_choice(
        name: str | None,
        profile: str | None,
        treebank: Sequence[str],
        pos: str,
        label_depth: str,
        encoder: str | None,
        location: Location,
        **others: Any,
    ) -> Any:
        if name is not None and treebank:
            raise click.UsageError("Give either --grammar NAME or --treebank SOURCE, not both.")
        for option, value in ("--pos", pos), ("--label-depth", label_depth):
            if name is not None and value != "auto":
                raise click.UsageError(f"{option} goes with --treebank, or with `grammar build`.")
        if encoder is not None and (name is not None or (is_optional and not treebank)):
            raise click.UsageError("--encoder goes with --treebank, or with `grammar build`.")
        if name is None and profile is not None:
            raise click.UsageError("A profile belongs to a stored grammar. Add --grammar NAME.")
        if name is None and options.was_typed("server") and (treebank or not is_optional):
            raise click.UsageError("--server scores with a stored grammar. Add --grammar NAME.")
        config = Config.from_environment()
        inputs = find_inputs(treebank, config, strict=others.get("strict", False))
        settings = Settings(pos=pos, label_depth=label_depth, encoder=encoder)
        choice = GrammarChoice(name, profile, inputs, settings, location, config)
        return command(choice=choice, **others)

    return with_choice
