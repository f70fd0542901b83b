"""A valency dictionary: the arguments that each verb can take."""

import re

from treeproof.errors import InputError, LaterFormatError, quote

FORMAT = 1
# The labels of the arguments that go together.
Frame = frozenset[str]
Valency = dict[str, list[Frame]]

_VERSION = re.compile(r"#\s*format\s*=\s*([0-9]{1,9})\s*").fullmatch
_LABEL = re.compile(r"[^\s,;|\"]+").fullmatch


def read_valency(text: str, file: str | None = None) -> Valency:
    """A line for each frame: a lemma, and then its labels. With no version given, it is 1."""
    valency: Valency = {}
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if (version := _VERSION(line)) and int(version[1]) > FORMAT:
            raise LaterFormatError(
                f"The dictionary has format {version[1]}, and this release reads up to {FORMAT}. "
                "Upgrade treeproof.",
                number,
                file,
            )
        if not line or line.startswith("#"):
            continue
        lemma, *cells = line.split("\t") if "\t" in line else line.split()
        labels = " ".join(cells).split()
        if not (labels and all(map(_LABEL, labels))):
            raise InputError(
                f"{quote(line)} is not a frame. Write a lemma, a tab, and labels with spaces "
                "between them, such as: give\tnsubj obj iobj",
                number,
                file,
            )
        valency.setdefault(lemma.strip().lower(), []).append(frozenset(labels))
    if not valency:
        raise InputError("The valency dictionary has no frames. Leave it out.", file=file)
    return valency
