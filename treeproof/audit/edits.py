"""Telling whether an edit brought a finding, or the sentence had it before."""

from difflib import SequenceMatcher
from functools import partial

from treeproof.audit.findings import Finding
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import AuditedColumn, cells_of
from treeproof.trees.features import features_of
from treeproof.trees.tree import base_label


class Edit:
    """One sentence, before and after."""

    def __init__(self, old: Sentence, new: Sentence, label_depth: str) -> None:
        self._old, self._new = old, new
        self._base = partial(base_label, depth=label_depth)
        # The former id of each word that was there. One that was only respelt counts too.
        self._former = {0: 0}
        for _, start, end, new_start, new_end in SequenceMatcher(
            None, [*old.forms], [*new.forms], autojunk=False
        ).get_opcodes():
            if end - start == new_end - new_start:
                self._former |= {new_start + n + 1: start + n + 1 for n in range(end - start)}

    def brought(self, finding: Finding, rules: ChosenRules | None) -> bool:
        """It did if it broke the rule, or changed what the finding is about."""
        if (word := finding.word) not in self._former:
            return True
        if finding.rules and rules and rules.sees_all_of(self._old):
            before = {rule for id, rule in rules.broken(self._old) if id == self._former[word]}
            now = {rule for id, rule in rules.broken(self._new) if id == word}
            if now:
                return bool((now - before) & {*finding.rules})
        if self._old.forms[self._former[word] - 1].lower() != self._new.forms[word - 1].lower():
            return True
        columns = {finding.column, *(each.column for each in finding.together)}
        # A new tag may leave the label and the other cells behind. A subtype hardly depends on it.
        if finding.column != "subtype" and not finding.rules:
            columns.add("upos")
        if finding.column == "feats" and finding.correction:
            # Of the other words, only one that differs in a disputed feature can be the cause.
            given, new = map(features_of, (finding.given["feats"], finding.correction.value))
            disputed = {name for name in {*given, *new} if given.get(name) != new.get(name)}
            if any(
                self._changed_feature(w, n) for w in (word, *finding.explains) for n in disputed
            ):
                return True
            columns.remove("feats")
        return any(self._changed(word, column) for column in columns)

    def _changed(self, word: int, column: AuditedColumn) -> bool:
        old, new = self._cells(word, column)
        if column != "arc":
            return old != new
        head = self._former.get(self._new.heads[word - 1])
        return head != self._old.heads[self._former[word] - 1] or self._base(old) != self._base(new)

    def _changed_feature(self, word: int, name: str) -> bool:
        if word not in self._former:
            return True
        old, new = map(features_of, self._cells(word, "feats"))
        return old.get(name) != new.get(name)

    def _cells(self, word: int, column: AuditedColumn) -> tuple[str, str]:
        old, new = cells_of(self._old, column), cells_of(self._new, column)
        return old[self._former[word] - 1], new[word - 1]
