"""The treebank files in a folder."""

import re
from collections import deque
from pathlib import Path
from stat import S_ISDIR, S_ISREG
from typing import NamedTuple

from treeproof.errors import InputError, Remark, printable

_NAME = r"(?is).*\.({})(\.(gz|bz2|xz))?"
_CONLL = "conll(u|up|x|-?0?[89]|200[89])?|cupt"
_PENN = "mrg|ptb|penn|trees?|parse|psd"


class Listing(NamedTuple):
    files: list[Path]
    # The files, links and subfolders that cannot be read.
    problems: list[Remark]


def is_conll(name: str) -> bool:
    return bool(re.fullmatch(_NAME.format(_CONLL), name))


def is_penn(name: str) -> bool:
    return bool(re.fullmatch(_NAME.format(_PENN), name))


def files_in(path: Path, *, with_penn: bool = False) -> Listing:
    """List the file itself, or the treebank files in and below a folder, except hidden ones."""
    if not path.is_dir():
        return Listing([path], [])
    files, problems = _walk(path, with_penn)
    if not files:
        kinds = ".mrg, .tree, " * with_penn + ".conllu, .conllup or .conll"
        remedy = f"One cause may be {problems[0]}" if problems else "Name the files one by one."
        raise InputError(f"The folder holds no {kinds} file. {remedy}", file=str(path))
    return Listing(sorted(files), problems)


def _walk(top: Path, with_penn: bool) -> Listing:
    """Each folder is read once. Links come last, so that it goes by its own name if it can."""
    found, waiting = Listing([], []), deque([top])
    seen = set(top.resolve().parents)

    def report(path: Path, error: OSError) -> None:
        is_dangling = isinstance(error, FileNotFoundError) and path.is_symlink()
        cause = "The link leads nowhere" if is_dangling else error.strerror
        message = f"{cause}, so it was not read."
        found.problems.append(Remark(message, file=printable(str(path)), code="unreadable_file"))

    while waiting:
        if (real := (folder := waiting.popleft()).resolve()) in seen:
            continue
        seen.add(real)
        try:
            entries = sorted(each for each in folder.iterdir() if not each.name.startswith("."))
        except OSError as error:
            report(folder, error)
            continue
        for entry in entries:
            try:
                mode = entry.stat().st_mode
                if S_ISDIR(mode):
                    (waiting.append if entry.is_symlink() else waiting.appendleft)(entry)
                elif S_ISREG(mode) and (
                    is_conll(entry.name) or (with_penn and is_penn(entry.name))
                ):
                    entry.open("rb").close()
                    found.files.append(entry)
            except OSError as error:
                report(entry, error)
    return found
