"""The treebank files in a folder."""

import re
from pathlib import Path

from treeproof.errors import InputError

_IS_CONLL = re.compile(r".*\.(conll(u|up|x|-?0?9|2009)?|cupt)(\.(gz|bz2|xz))?", re.IGNORECASE)


def files_in(path: Path) -> list[Path]:
    """The file itself, or the CoNLL files in a folder and below it, hidden ones aside."""
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.rglob("*")
        if _IS_CONLL.fullmatch(file.name)
        and file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(path).parts)
    )
    if not files:
        raise InputError(
            "The folder holds no .conllu, .conllup or .conll file. Name the files one by one.",
            file=str(path),
        )
    return files
