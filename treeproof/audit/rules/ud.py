"""The checks of the UD validator and of Udapi's MarkBugs, a sentence at a time."""

import logging
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from treeproof.audit.rules.udapi import missing_extra, tidy_lines
from treeproof.audit.rules.violation import CLASH, IMPOSSIBLE_ARC, INVALID_VALUE, OTHER, Violation
from treeproof.audit.settings import check_rules
from treeproof.errors import InputError, quote
from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import AuditedColumn
from treeproof.trees.scheme import UPOS

# Udapi's checks for missing features are left out. A feature that a treebank does not use would be
# a finding at every word.
_MISSING_FEATURES = re.compile(r"no-[A-Z]|finverb-mood").match
_INVALID_VALUE = re.compile(r"invalid-|unknown|unsorted-feat|repeated-feat|empty-string").search
# The first of these patterns that a rule's name has gives its column. Any other is about the arc.
_COLUMNS: dict[str, AuditedColumn] = {
    "feature|prontype|mood|verbform|extpos|-feats|typo|finverb": "feats",
    "unknown-upos|goeswith-upos|(sym|punct)-alpha": "upos",
    "xpos": "xpos",
    "goeswith-lemma": "lemma",
    "unknown-deprel": "subtype",
}
# The validator's levels up to this one are universal. Higher ones need a language's own lists.
_UNIVERSAL_LEVEL = 3
_FORMAL_LEVEL = 2


class UdRules:
    def __init__(self, lang: str | None, muted: Collection[str] = ()) -> None:
        try:
            from udapi.block.ud.markbugs import MarkBugs
            from udtools import Validator
            from udtools.state import State
        except ImportError:
            raise missing_extra("The UD rules need Udapi and the UD validator") from None
        self._muted = muted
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
                reason = f"Udapi, {rule}: {message}"
                yield indices[node.root], Violation(node.ord, rule, reason, column=_column(rule))

    def valid_values(self, column: AuditedColumn) -> list[str]:
        """Return the tags, the labels or the single features that the language may use."""
        data = self._validator.data
        if column == "feats":
            permitted = (
                each for each in data.feats.get(self._lang, {}).items() if each[1]["permitted"]
            )
            return [
                f"{name}={v}" for name, each in permitted for v in each["uvalues"] + each["lvalues"]
            ]
        if column in ("arc", "subtype"):
            return sorted(data.get_deprel_for_language(self._lang or "ud"))
        return sorted(UPOS) if column == "upos" else []

    def new_error(self, raw: RawSentence, lines: list[str]) -> str | None:
        """Name a rule that the sentence keeps now, but would break with these lines."""
        before, after = ([*self._validate(raw, each, False)] for each in (raw.lines, lines))
        if any(each.hides_others for each in before):
            # An error on another word may have been there all along.
            changed = {new.partition("\t")[0] for new in {*lines} - {*raw.lines}}
            after = [each for each in after if each.hides_others or str(each.word) in changed]
        old, new = (Counter((v.rule, v.word) for v in each) for each in (before, after))
        return next((rule for rule, _ in new - old if rule not in self._muted), None)

    def _validate(
        self, raw: RawSentence, lines: list[str], with_warnings: bool = True
    ) -> Iterator[Violation]:
        tidy = tidy_lines(raw, lines)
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
                yield _violation(incident, int(word) if is_of_a_word else 0)

    def _tree(self, raw: RawSentence) -> Any:
        words = [line for line in tidy_lines(raw, raw.lines) if not line.startswith("#")]
        try:
            tree = self._validator.build_tree_udapi(words)
        except Exception:  # `_validate` has reported the cause.
            return None
        tree.zone = self._lang or ""
        return tree


def validator_for(
    rules: str | None, lang: str | None, muted: Collection[str] = ()
) -> UdRules | None:
    """Take the two options as users give them."""
    check_rules(rules, lang)
    return UdRules(lang, muted) if rules else None


def _violation(incident: Any, word: int) -> Violation:
    rule, area = incident.testid, str(incident.testclass)
    weight = OTHER
    if incident.is_error() and area in ("SYNTAX", "MORPHO"):
        is_clash = area == "MORPHO" or re.search("upos|too-many", rule)
        weight = INVALID_VALUE if _INVALID_VALUE(rule) else CLASH if is_clash else IMPOSSIBLE_ARC
    reason = f"UD validator, {rule}: {incident.message}"
    hides_others = incident.is_error() and incident.level <= _FORMAL_LEVEL and area != "METADATA"
    return Violation(word, rule, reason, weight, _column(rule), incident.is_error(), hides_others)


def _column(rule: str) -> AuditedColumn:
    return next((each for pattern, each in _COLUMNS.items() if re.search(pattern, rule)), "arc")
