"""What the plug-ins share: checking sentences, on a server or in this process."""

import os
import warnings
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from treeproof_client._checking import ignoring_an_older_server
from treeproof_client._clients import Client
from treeproof_client._errors import TreeproofError, TreeproofWarning
from treeproof_client._joining import kind_of
from treeproof_client._results import ScoredWord
from treeproof_client._service import version_in
from treeproof_client._token_lists import ONE_CELL

# A sentence as the lines of its words in CoNLL-U.
Lines = Sequence[str]

# An estimate takes the first of these numbers of words, and reads no more than the second.
_FEWEST_ESTIMATE_WORDS, ESTIMATE_WORDS = 2000, 30_000
_REFUSED = 422
_WITH_PROFILES = None, "encoder", "contrast"


@dataclass(frozen=True, kw_only=True)
class Settings:
    grammar: str | None = None
    server: str | None = None
    grammar_file: str | os.PathLike[str] | None = None
    method: str | None = None
    profile: str | None = None
    reasons: bool = False
    repair: bool = False
    lead: float | None = None

    def __post_init__(self) -> None:
        if bool(self.grammar) == bool(self.grammar_file) or (self.server and self.grammar_file):
            raise ValueError(
                "treeproof needs either `grammar`, the name of one on a `server`, or "
                "`grammar_file`, the path of an exported one."
            )
        if self.lead is not None and not (self.repair and 0 < self.lead <= 1):
            raise ValueError("`lead` goes with `repair`, and is above 0 and up to 1.")


class Repair(NamedTuple):
    """The new cells of a word that was repaired."""

    head: int
    deprel: str
    deps: str
    misc: str


class Checked(NamedTuple):
    """The results for one sentence.

    A sentence that could not be read has no `words`. The keys of `repairs` are the words' ids.
    """

    signature: str | None
    words: Sequence[ScoredWord]
    repairs: dict[int, Repair]


def cell(value: object) -> str:
    return "_" if value is None else str(value).translate(ONE_CELL) or "_"


def row(*values: object) -> str:
    return "\t".join(map(cell, values))


def as_text(sentences: Iterable[Lines]) -> str:
    return "".join(["\n".join([*lines, ""]) + "\n" for lines in sentences])


class Checker:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._warned: set[str] = set()
        self._clients: dict[int, Client] = {}
        self._grammar = _load(Path(settings.grammar_file)) if settings.grammar_file else None

    def __reduce__(self) -> tuple[Any, ...]:
        return Checker, (self.settings,)

    @property
    def estimates(self) -> bool:
        """Whether repairs depend on an estimate of the parser."""
        settings = self.settings
        return settings.repair and settings.lead is None and settings.profile is None

    def estimate(self, sentences: Sequence[Lines]) -> str | None:
        """Return the token that `check` takes with each part of an input that starts with these."""
        if sum(map(len, sentences)) >= _FEWEST_ESTIMATE_WORDS:
            with ignoring_an_older_server():
                found = self._call("estimate", as_text(sentences), None)
                return found and str(found["token"])
        return None

    def check(
        self,
        sentences: Sequence[Lines],
        same_version_as: str | None = None,
        estimate: str | None = None,
    ) -> list[Checked]:
        """Repair the sentences if the settings ask for that, and score them.

        `same_version_as` is the signature of an earlier result, whose grammar version is used
        again.
        """
        settings, text = self.settings, as_text(sentences)
        starts = list(accumulate([len(lines) + 1 for lines in sentences], initial=1))[:-1]
        unread = [Checked(None, [], {}) for _ in sentences]
        if not any(sentences):
            return unread
        if settings.repair and (repaired := self._repair(text, same_version_as, estimate)):
            text, same_version_as = repaired.text, getattr(repaired, "signature", None)
        after = text.split("\n") if settings.repair else None
        try:
            options = {"method": settings.method, "reasons": settings.reasons, "groups": False}
            scores = self._call("score", text, same_version_as, **options)
        except TreeproofError as error:
            if not error.line:
                raise
            # No sentence could be read. In a batch with readable ones they would only have been
            # skipped, so this is a warning too.
            self._warn([str(error).partition(": ")[2]])
            return unread
        self._warn(f"A sentence was skipped. {problem.message}" for problem in scores.problems)
        self._warn(warning.message for warning in scores.warnings)
        words = {sentence.line: sentence.words for sentence in scores.sentences}
        return [
            Checked(scores.signature, words.get(n, []), _repairs(lines, after, n) if after else {})
            for n, lines in zip(starts, sentences, strict=True)
        ]

    def _repair(self, text: str, same_version_as: str | None, estimate: str | None) -> Any:
        """Return None if the repair is refused.

        One odd batch that looks like another scheme must not end a run.
        """
        try:
            repaired = self._call(
                "repair", text, same_version_as, lead=self.settings.lead, estimate=estimate
            )
        except TreeproofError as error:
            if error.status != _REFUSED:
                raise
            self._warn([] if error.line else [str(error).partition(" To repair it as it is")[0]])
            return None
        if repaired.conclusion and not repaired.changed:
            self._warn([repaired.conclusion])
        if "TreeproofCheckDeps" in repaired.text:
            self._warn(["A repair has left enhanced edges as they were. Check the word's DEPS."])
        return repaired

    def _call(self, operation: str, text: str, same_version_as: str | None, **options: Any) -> Any:
        """Call the client or treeproof's `Grammar`, which have the same methods and results."""
        # The count methods take no profile, but repairs never come from those.
        takes_profile = not self.settings.repair or options.get("method") in _WITH_PROFILES
        if takes_profile and self.settings.profile:
            options["profile"] = self.settings.profile
        if not self._grammar:
            grammar = version_in(same_version_as) if same_version_as else self.settings.grammar
            return getattr(self._client(), operation)(text, grammar=grammar, **options)
        try:
            return getattr(self._grammar, operation)(text, **options)
        except ValueError as cause:
            error = TreeproofError(str(cause))
            error.status, error.line = _REFUSED, getattr(cause, "line", None)
            raise error from cause

    def _client(self) -> Client:
        """Return this process's client. A forked process must not use its parent's connections."""
        if os.getpid() not in self._clients:
            self._clients[os.getpid()] = client = Client(self.settings.server)
            weakref.finalize(self, client.close)
        return self._clients[os.getpid()]

    def _warn(self, messages: Iterable[str]) -> None:
        for message in messages:
            if kind_of(message) not in self._warned:
                self._warned.add(kind_of(message))
                warnings.warn(message, TreeproofWarning, stacklevel=1)


def _load(path: Path) -> Any:
    try:
        from treeproof import load_grammar
    except ImportError as error:
        raise ImportError(
            "`grammar_file` needs treeproof itself. Install it, or name a `grammar` on a server."
        ) from error
    return load_grammar(path)


def _repairs(before: Lines, after: Sequence[str], start: int) -> dict[int, Repair]:
    repairs = {}
    for word, old in enumerate(before, 1):
        if (new := after[start + word - 2]) != old:
            *_, head, deprel, deps, misc = new.split("\t")
            # A line can change without a repair, if its word was read as a quoted spreadsheet cell.
            if [head, deprel] != old.split("\t")[6:8]:
                repairs[word] = Repair(int(head), deprel, deps, misc)
    return repairs
