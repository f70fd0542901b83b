"""The checks of the UD validator and of Udapi's MarkBugs, a sentence at a time."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from treeproof.errors import InputError, quote
from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence

# Udapi's checks for missing features are left out. A feature that a treebank does not use would be
# a finding at every word.
_MISSING_FEATURES = re.compile(r"no-[A-Z]|finverb-mood").match
# What a violation adds to the log-odds that the word's arc is wrong. A clash counts for less than
# an impossible arc. Where a tag and a label clash, the tag is wrong as often as the label. Where a
# head has two subjects, the head is blamed although one of the subjects is wrong.
_IMPOSSIBLE_ARC, _CLASH, _OTHER = 4.0, 1.5, 0.7
# The validator's levels up to this one are universal. Higher ones need a language's own lists.
_UNIVERSAL_LEVEL = 3


class Violation(NamedTuple):
    # The word's id, or 0 for the sentence as a whole.
    word: int
    rule: str
    reason: str
    weight: float


class UdRules:
    def __init__(self, lang: str | None) -> None:
        try:
            from udapi.block.ud.markbugs import MarkBugs
            from udtools import Validator
            from udtools.state import State
        except ImportError:
            raise InputError(
                "The UD rules need Udapi and the UD validator. Install the extra, in a clone: "
                'pip install ".[ud]"'
            ) from None
        self._lang = lang if lang != "ud" else None
        level = None if self._lang else _UNIVERSAL_LEVEL
        self._validator = Validator(lang=self._lang, level=level, output=None)
        self._new_state, self._mark_bugs = State, MarkBugs
        if self._lang and self._lang not in self._validator.data.deprel:
            raise InputError(
                f"The UD validator knows no language {quote(self._lang)}. Give the code that "
                "starts the treebank's file names, or none for the universal rules alone."
            )

    def violations(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, Violation]]:
        """Yield each violation with the index of its sentence."""
        bugs: list[tuple[Any, str, str]] = []
        block, indices = self._mark_bugs(save_stats=False), {}
        block.log = lambda *bug: bugs.append(bug)
        for index, sentence in enumerate(sentences):
            raw = plain_conllu(sentence)
            yield from ((index, violation) for violation in self._validate(raw, raw.lines))
            if tree := self._tree(raw):
                indices[tree] = index
                for node in tree.descendants:
                    block.process_node(node)
        # MarkBugs makes its last check across all sentences, and then logs totals that we do not
        # want.
        level = logging.root.manager.disable
        logging.disable(logging.WARNING)
        try:
            block.after_process_document(SimpleNamespace())
        finally:
            logging.disable(level)
        for node, rule, message in bugs:
            if not _MISSING_FEATURES(rule):
                yield (
                    indices[node.root],
                    Violation(node.ord, rule, f"Udapi, {rule}: {message}", _OTHER),
                )

    def new_error(self, raw: RawSentence, lines: list[str]) -> str | None:
        """Name a rule that the sentence keeps now, but would break with these lines."""
        before, after = (
            Counter(
                (violation.rule, violation.word) for violation in self._validate(raw, each, False)
            )
            for each in (raw.lines, lines)
        )
        return next((rule for rule, _ in after - before), None)

    def _validate(
        self, raw: RawSentence, lines: list[str], with_warnings: bool = True
    ) -> Iterator[Violation]:
        tidy = _tidy_lines(raw, lines)
        state = self._new_state()
        state.comment_start_line, state.current_line = 1, len(tidy) + 1
        state.sentence_line = 1 + len(tidy) - len(raw.offsets)
        try:
            self._validator.validate_sentence([*tidy, ""], state)
        except Exception as error:  # The validator crashes on some files that we can read.
            yield Violation(0, "unreadable", f"The UD validator could not read it: {error}", 0)
        for incident in state.error_tracker:
            area, rule = str(incident.testclass), incident.testid
            if incident.is_error() or (with_warnings and area == "SYNTAX" and "extpos" not in rule):
                line = tidy[incident.lineno - 1] if 0 < incident.lineno <= len(tidy) else ""
                word = str(incident.nodeid or line.partition("\t")[0])
                is_of_a_word = word.isdecimal() and area not in ("FORMAT", "METADATA")
                reason = f"UD validator, {rule}: {incident.message}"
                yield Violation(int(word) if is_of_a_word else 0, rule, reason, _weight(incident))

    def _tree(self, raw: RawSentence) -> Any:
        words = [line for line in _tidy_lines(raw, raw.lines) if not line.startswith("#")]
        try:
            tree = self._validator.build_tree_udapi(words)
        except Exception:  # `_validate` has reported the cause.
            return None
        tree.zone = self._lang or ""
        return tree


def _tidy_lines(raw: RawSentence, lines: list[str]) -> list[str]:
    """Return the comments and then the rows, without any byte order mark or carriage return."""
    return [lines[offset].strip("\ufeff\r") for offset in (*raw.comments, *raw.offsets)]


def _weight(incident: Any) -> float:
    if str(incident.testclass) != "SYNTAX" or not incident.is_error():
        return _OTHER
    return _CLASH if re.search("upos|too-many", incident.testid) else _IMPOSSIBLE_ARC
