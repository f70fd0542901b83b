"""Reading whatever a Python caller gives: paths, open files, text, bytes or TokenLists."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import IO, Any

import conllu

from treeproof.errors import Remark
from treeproof.formats.archives import uploads_in
from treeproof.formats.conll.reader import Upload, read_raw_sentences, read_uploads
from treeproof.formats.conll.sentence import Batch, Heads
from treeproof.formats.conll.token_lists import from_token_lists
from treeproof.formats.decoding import unpack
from treeproof.formats.folders import files_in

_File = str | bytes | PathLike[str] | IO[str] | IO[bytes]
Source = _File | conllu.TokenList | Iterable[conllu.TokenList] | Iterable[_File]


def read_source(source: Any, encoding: str | None, heads: Heads = "required") -> Iterator[Batch]:
    is_one = isinstance(source, str | bytes | PathLike | conllu.TokenList) or hasattr(
        source, "read"
    )
    items = iter([source] if is_one else source)
    first = list(islice(items, 1))
    if not first or isinstance(first[0], list):
        return read_raw_sentences(from_token_lists(chain(first, items)), heads=heads)
    return _read_files(chain(first, items), encoding, heads)


def _read_files(sources: Iterable[Any], encoding: str | None, heads: Heads) -> Iterator[Batch]:
    problems: list[Remark] = []
    given = (upload for source in sources for upload in _uploads(source, encoding, problems))
    yield from read_uploads((upload for each in given for upload in uploads_in(each)), heads=heads)
    if problems:
        yield Batch(problems=problems)


def _uploads(source: Any, encoding: str | None, problems: list[Remark]) -> Iterator[Upload]:
    is_content = hasattr(source, "read")
    source = source.read() if is_content else source
    if isinstance(source, str) and (is_content or not source or "\n" in source or "\t" in source):
        source, encoding = source.encode(errors="surrogateescape"), "utf-8"
    if isinstance(source, bytes):
        yield Upload(unpack(io.BytesIO(source)), None, encoding)
        return
    listing = files_in(Path(source))
    problems += listing.problems
    for file in listing.files:
        with file.open("rb") as stream:
            yield Upload(unpack(stream), str(file), encoding)
