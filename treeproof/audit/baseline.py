"""Telling new findings from those that a treebank's maintainers have already seen.

Every edit retrains the models a little, which moves some words of other sentences over the
threshold. So a baseline also stores a fingerprint of each sentence, and a sentence that has not
changed never gets a new finding.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import msgspec

from treeproof.audit.findings import ARCS_FORMAT, Finding, Findings, fingerprint, id_from
from treeproof.audit.stored import load


class _Known(msgspec.Struct):
    id: str
    checksum: str = ""


class _Settings(msgspec.Struct):
    # Empty if the audit chose none, and so looked at the arcs and the rules.
    columns: list[str] = []


class Baseline(msgspec.Struct):
    """The part of an audit's JSON that a later audit needs."""

    findings: list[_Known]
    sentences: list[str] = []
    format: int = ARCS_FORMAT
    settings: _Settings = msgspec.field(default_factory=_Settings)

    @classmethod
    def of(cls, findings: Findings) -> "Baseline":
        known = [_Known(finding.id, finding.checksum) for finding in findings.findings]
        known.sort(key=lambda each: each.id)
        settings = _Settings(findings.settings.get("columns", []))
        return cls(known, findings.sentences, findings.format, settings)

    @classmethod
    def read(cls, text: str, file: str) -> "Baseline":
        return load(text, cls, file, "a baseline. Make one with `treeproof audit --write-baseline`")

    def to_bytes(self) -> bytes:
        """Write one entry on each line, so that version control can show and merge changes."""
        findings, sentences = (
            b",\n".join(map(msgspec.json.encode, entries))
            for entries in (self.findings, self.sentences)
        )
        settings = b'"settings": %b,\n' % msgspec.json.encode(self.settings)
        template = b'{"format": %d,\n%b"findings": [\n%b\n],\n"sentences": [\n%b\n]}\n'
        return template % (self.format, settings * bool(self.settings.columns), findings, sentences)

    def lacking(self, columns: Iterable[str]) -> list[str]:
        """Return those of the columns of which the baseline knows nothing."""
        return [each for each in columns if each not in (self.settings.columns or ["arc"])]

    def new_among(self, findings: Findings) -> list[Finding]:
        by_sentence: defaultdict[str, list[str]] = defaultdict(list)
        for known in self.findings:
            by_sentence[known.checksum].append(known.id)
        ids, fingerprints = {known.id for known in self.findings}, set(self.sentences)
        return [
            finding
            for finding in findings.findings
            if self._covers(finding)
            and ids.isdisjoint(self._ids_of(finding))
            and not any(
                fingerprint(findings.settings, each, by_sentence[each]) in fingerprints
                for each in (finding.checksum, *(copy.checksum for copy in finding.copies))
            )
        ]

    def _covers(self, finding: Finding) -> bool:
        return not self.lacking([finding.column]) or bool(
            finding.rules and not self.settings.columns
        )

    def _ids_of(self, finding: Finding) -> Iterator[str]:
        """Format 1 gave every broken rule the id of its word's arc."""
        yield finding.id
        if self.format == ARCS_FORMAT and finding.rules:
            yield id_from(finding.forms, finding.word, finding.head, finding.deprel)
