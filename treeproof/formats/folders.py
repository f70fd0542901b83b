"""The treebank files in a folder."""

import re
from pathlib import Path

from treeproof.errors import InputError

_NAME = r"(?i).*\.({})(\.(gz|bz2|xz))?"
_CONLL = "conll(u|up|x|-?0?9|2009)?|cupt"
_PENN = "mrg|ptb|penn|trees?|parse|psd"


def is_conll(name: str) -> bool:
    return bool(re.fullmatch(_NAME.format(_CONLL), name))


def files_in(path: Path, *, with_penn: bool = False) -> list[Path]:
    """Return the file itself, or the treebank files in and below a folder, except hidden ones."""
    if not path.is_dir():
        return [path]
    name = re.compile(_NAME.format(f"{_CONLL}|{_PENN}" if with_penn else _CONLL))
    files = sorted(
        file
        for file in path.rglob("*")
        if name.fullmatch(file.name)
        and file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(path).parts)
    )
    if not files:
        kinds = ".mrg, .tree, " * with_penn + ".conllu, .conllup or .conll"
        raise InputError(
            f"The folder holds no {kinds} file. Name the files one by one.",
            file=str(path),
        )
    return files
