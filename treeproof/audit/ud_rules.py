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

# A feature that a treebank does not use would be a finding at every word.
_MISSING_FEATURES = re.compile(r"no-[A-Z]|finverb-mood").match
# What a breach adds to the log-odds that the word's arc is wrong. Where a tag and a label clash,
# it is as often the tag; of two subjects, the head is blamed and one of them is wrong.
_IMPOSSIBLE_ARC, _CLASH, _OTHER = 4.0, 1.5, 0.7
# The universal checks end here. Those above need the language's own lists.
_UNIVERSAL_LEVEL = 3


class Violation(NamedTuple):
    # 0 for the sentence as a whole.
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
        """Each with the index of its sentence."""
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
        # Its last check compares the sentences, and would then print its totals.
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
        """A rule that the sentence would break with these lines, and does not now."""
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
        filled = _filled(raw, lines)
        state = self._new_state()
        state.comment_start_line, state.current_line = 1, len(filled) + 1
        state.sentence_line = 1 + len(filled) - len(raw.offsets)
        try:
            self._validator.validate_sentence([*filled, ""], state)
        except Exception as error:  # It is not written for every file that we can read.
            yield Violation(0, "unreadable", f"The UD validator could not read it: {error}", 0)
        for incident in state.error_tracker:
            area, rule = str(incident.testclass), incident.testid
            if incident.is_error() or (with_warnings and area == "SYNTAX" and "extpos" not in rule):
                line = filled[incident.lineno - 1] if 0 < incident.lineno <= len(filled) else ""
                word = str(incident.nodeid or line.partition("\t")[0])
                is_of_a_word = word.isdecimal() and area not in ("FORMAT", "METADATA")
                reason = f"UD validator, {rule}: {incident.message}"
                yield Violation(int(word) if is_of_a_word else 0, rule, reason, _weight(incident))

    def _tree(self, raw: RawSentence) -> Any:
        words = [line for line in _filled(raw, raw.lines) if not line.startswith("#")]
        try:
            tree = self._validator.build_tree_udapi(words)
        except Exception:  # The validator has said why.
            return None
        tree.zone = self._lang or ""
        return tree


def _filled(raw: RawSentence, lines: list[str]) -> list[str]:
    """The comments and then the rows, as a tidy file has them."""
    return [lines[offset].strip("\ufeff\r") for offset in (*raw.comments, *raw.offsets)]


def _weight(incident: Any) -> float:
    if str(incident.testclass) != "SYNTAX" or not incident.is_error():
        return _OTHER
    return _CLASH if re.search("upos|too-many", incident.testid) else _IMPOSSIBLE_ARC
