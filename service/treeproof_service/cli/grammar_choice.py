"""GRAMMAR on the command line: a stored one, or one learned from treebanks or from the input."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from treeproof.grammar.results import Scorer
from treeproof.methods.options import Options, settings_for
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import Input, Reading, find_inputs
from treeproof_service.cli.stores import Place, open_grammars
from treeproof_service.config import Config


@dataclass(frozen=True)
class GrammarChoice:
    name: str | None
    profile: str | None
    treebank: Sequence[Input]
    pos: str
    place: Place
    config: Config

    @property
    def learns_from_input(self) -> bool:
        """If so, the input is read once more."""
        return self.name is None and not self.treebank

    @contextmanager
    def scorers(
        self, wanted: Sequence[Options], parse: Reading, jobs: int = 1
    ) -> Iterator[list[Scorer]]:
        """One scorer for each set of options, all with the same version."""
        if self.name is None:
            from treeproof_service.cli import learning

            settings = settings_for(wanted, self.pos)
            if self.treebank:
                yield learning.from_treebank(replace(parse, inputs=self.treebank), settings, wanted)
            else:
                yield learning.from_input(parse, settings, wanted, jobs)
            return
        name, version = options.name_and_version(self.name)
        # Where no method takes a profile, `Options` gets to say so.
        takers = [each for each in wanted if each.gives_probabilities] or wanted
        first, *more = [replace(w, profile=self.profile) if w in takers else w for w in wanted]
        with open_grammars(self.place, self.config) as grammars:
            scorer = grammars.scorer(name, version, first)
            yield [scorer, *(grammars.scorer(name, scorer.provenance.version, w) for w in more)]


def optional_grammar_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """For a command that also works with no grammar, here or on a server."""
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
    @options.place
    @wraps(command)
    def with_choice(
        name: str | None,
        profile: str | None,
        treebank: Sequence[str],
        pos: str,
        place: Place,
        **others: Any,
    ) -> Any:
        if name is not None and treebank:
            raise click.UsageError("Give either --grammar NAME or --treebank SOURCE, not both.")
        if name is not None and pos != "auto":
            raise click.UsageError("--pos goes with --treebank, or with `grammar build`.")
        if name is None and profile is not None:
            raise click.UsageError("A profile belongs to a stored grammar. Add --grammar NAME.")
        if name is None and options.was_typed("server") and (treebank or not is_optional):
            raise click.UsageError("--server scores with a stored grammar. Add --grammar NAME.")
        config = Config.from_environment()
        choice = GrammarChoice(name, profile, find_inputs(treebank, config), pos, place, config)
        return command(choice=choice, **others)

    return with_choice
