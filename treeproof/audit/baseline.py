"""Telling new findings from those that a treebank's maintainers have already seen.

Every edit retrains the models a little, which moves some words of other sentences over the
threshold. So a baseline also stores a fingerprint of each sentence, and a sentence that has not
changed never gets a new finding.
"""

from collections import defaultdict

import msgspec

from treeproof.audit.findings import FORMAT, Finding, Findings, fingerprint
from treeproof.audit.stored import load


class _Known(msgspec.Struct):
    id: str
    checksum: str = ""


class Baseline(msgspec.Struct):
    """The part of an audit's JSON that a later audit needs."""

    findings: list[_Known]
    sentences: list[str] = []
    format: int = FORMAT

    @classmethod
    def of(cls, findings: Findings) -> "Baseline":
        known = [_Known(finding.id, finding.checksum) for finding in findings.findings]
        return cls(sorted(known, key=lambda each: each.id), findings.sentences)

    @classmethod
    def read(cls, text: str, file: str) -> "Baseline":
        return load(text, cls, file, "a baseline. Make one with `treeproof audit --write-baseline`")

    def to_bytes(self) -> bytes:
        """Write one entry on each line, so that version control can show and merge changes."""
        findings, sentences = (
            b",\n".join(map(msgspec.json.encode, entries))
            for entries in (self.findings, self.sentences)
        )
        template = b'{"format": %d,\n"findings": [\n%b\n],\n"sentences": [\n%b\n]}\n'
        return template % (self.format, findings, sentences)

    def new_among(self, findings: Findings) -> list[Finding]:
        by_sentence: defaultdict[str, list[str]] = defaultdict(list)
        for known in self.findings:
            by_sentence[known.checksum].append(known.id)
        ids, fingerprints = {known.id for known in self.findings}, set(self.sentences)
        return [
            finding
            for finding in findings.findings
            if finding.id not in ids
            and not any(
                fingerprint(findings.settings, each, by_sentence[each]) in fingerprints
                for each in (finding.checksum, *(copy.checksum for copy in finding.copies))
            )
        ]
