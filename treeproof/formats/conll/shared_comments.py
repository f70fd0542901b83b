"""Comments that stand on one sentence, but hold for those after it too."""

import re

from treeproof.formats.conll.layout import COLUMNS, declaration
from treeproof.formats.conll.raw_sentence import RawSentence

_KEY = re.compile(r"#\s*(global\.[^\s=]+|meta::[^\s=]+|newdoc|newpar)").match


class SharedComments:
    """Carries them from the sentences that an excerpt leaves out to the next one that it has."""

    def __init__(self) -> None:
        self._waiting: dict[str, str] = {}

    def leave_out(self, raw: RawSentence) -> None:
        own = self._meet(raw)
        self._waiting |= own

    def missing_from(self, raw: RawSentence) -> list[str]:
        own = self._meet(raw)
        missing = [comment for key, comment in self._waiting.items() if comment and key not in own]
        self._waiting = {}
        return missing

    def _meet(self, raw: RawSentence) -> dict[str, str]:
        """Return the sentence's own, and forget those of a document that ends before it."""
        own = {key[1]: comment for comment in raw.comments.values() if (key := _KEY(comment))}
        if raw.header is not None:
            # The writer declares any columns but the standard ones by itself.
            is_standard = raw.layout.names == COLUMNS
            own = {"global.columns": declaration(raw.layout) * is_standard, **own}
        if "newdoc" in own or raw.line == 1:
            self._waiting = {k: c for k, c in self._waiting.items() if k.startswith("global.")}
        return own
