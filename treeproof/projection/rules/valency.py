"""A valency dictionary: the arguments that each verb can take."""

import re
from collections.abc import Collection

from treeproof.errors import InputError, LaterFormatError, Remark, quote
from treeproof.projection.pairs import folded

FORMAT = 1
# A frame holds the labels of the arguments that a verb can take together.
Frame = frozenset[str]
Valency = dict[str, list[Frame]]

_VERSION = re.compile(r"#\s*format\s*=\s*([0-9]{1,9})\s*").fullmatch
# Spreadsheets divide cells with any of these, and may put quotes round them.
_DIVIDER = re.compile(r"[\t,;]")
_LABEL = re.compile(r"[\w:-]+").fullmatch


def read_valency(text: str, file: str | None = None) -> Valency:
    """Read one frame from each line: a lemma, and then its labels. The default format is 1."""
    valency: Valency = {}
    for number, written in enumerate(text.replace('"', "").split("\n"), 1):
        line = _DIVIDER.sub("\t", written).strip()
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
                f"{quote(written)} is not a frame. Write a lemma, a tab, and labels with spaces "
                "between them, such as: give nsubj obj iobj",
                number,
                file,
            )
        valency.setdefault(folded(lemma.strip()), []).append(frozenset(labels))
    if not valency:
        raise InputError("The valency dictionary has no frames. Leave it out.", file=file)
    return valency


def check_labels(valency: Valency, arguments: Collection[str], file: str | None) -> list[Remark]:
    """Warn of labels that no [[argument]] rule gives, since they can have no effect."""
    labels = {label for frames in valency.values() for frame in frames for label in frame}
    if not (idle := sorted(labels.difference(arguments))):
        return []
    message = (
        f"The valency dictionary has labels that no [[argument]] rule gives: "
        f"{quote(' '.join(idle), 80)}. Put each lemma first, and after it some of "
        f"{quote(' '.join(sorted(arguments)), 200)}."
    )
    if len(idle) == len(labels):
        raise InputError(message, file=file)
    return [Remark(message, file=file, code="unused_valency")]
