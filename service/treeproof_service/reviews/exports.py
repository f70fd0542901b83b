"""What a review gives back: its log, its corrected files, and a profile."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Sequence
from itertools import chain, count
from pathlib import PurePosixPath
from typing import NamedTuple

from treeproof.errors import InputError, Remark, quote
from treeproof.json_objects import Json
from treeproof.review.exports.files import FileCorrector
from treeproof.review.exports.log import Sentences, checked_pairs, decision_log, full_history
from treeproof.review.preparation.uploads import File
from treeproof.review.stored.groups import Group
from treeproof.review.stored.history import History
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_service.reviews.review import Review
from treeproof_store.errors import NotFoundError

# File systems take 255 bytes for a name. The rest is room for a number in front.
_LONGEST_NAME, _LONGEST_SUFFIX, _DEEPEST = 200, 20, 16


class Export(NamedTuple):
    files: list[tuple[str, bytes]]
    # The edges in DEPS that may be out of date, and were left alone.
    warnings: list[Remark]


def log(review: Review) -> Json:
    return decision_log(*_histories(review)) | {"review": review.header.id}


def history(review: Review) -> Json:
    return full_history(*_histories(review)) | {"review": review.header.id}


def _histories(review: Review) -> tuple[Sentences, Iterable[tuple[Group, History]]]:
    decided, groups = review.decided()
    return decided, ((review.documents.group(id), each) for id, each in groups.items())


def corrected(review: Review, name: str | None) -> Export:
    files = [file for file in review.contents["files"] if name in (None, file["name"])]
    if not files:
        raise NotFoundError(f"The review has no file {quote(name or '', 200)}.")
    # In mode parse, the stored file has none of the predicted cells.
    is_parsed = review.contents["mode"] == "parse"
    numbers = range(1, review.contents["sentences"] + 1)
    decided = review.sentences(numbers) if is_parsed else review.decided()[0]
    corrector = FileCorrector(decided, review.header.manifest["longest_sentence"])
    stored = (File(each["name"], each["encoding"], review.documents.blob(each)) for each in files)
    named = _as_conllu if is_parsed else str
    return Export([(named(f.name), corrector.correct(f)) for f in stored], corrector.warnings)


def _as_conllu(name: str) -> str:
    return re.sub(r"(?i)(?<=.)\.(txt|text|tok)(\.(gz|bz2|xz))?$", ".conllu", name)


def archive(files: Sequence[tuple[str, bytes]]) -> bytes:
    """Zip the files so that they unpack into one folder and none overwrites another."""
    stream, paths = io.BytesIO(), ["/".join(path_of(name)) for name, _ in files]
    # A file must not have the name of a folder either.
    folders = {_folded(str(folder)) for path in paths for folder in PurePosixPath(path).parents}
    used: set[str] = set()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
        for position, (wanted, (_, content)) in enumerate(zip(paths, files, strict=True), 1):
            # A renamed file goes to the top level, where its name can clash with no parent's.
            numbered = (f"{number}-{PurePosixPath(wanted).name}" for number in count(position))
            path = next(
                each
                for each in chain([wanted], numbered)
                if _folded(each) not in used and _folded(each) not in folders
            )
            used.add(_folded(path))
            zipped.writestr(path, content)
    return stream.getvalue()


def path_of(name: str) -> list[str]:
    """Return a safe path for the export of an upload. An export is never compressed, nor JSON."""
    name = re.sub(r"(?i)(?<=.)\.(gz|bz2|xz)$", "", name)
    name = re.sub(r"(?i)(?<=.)\.(jsonl?|ndjson)$", ".conllu", name)
    parts = PurePosixPath(name.replace("\\", "/").replace(":", "_")).parts
    return [_shortened(part) for part in parts if part.strip("./")][-_DEEPEST:] or ["file"]


def _shortened(name: str) -> str:
    if len(name.encode()) <= _LONGEST_NAME:
        return name
    suffix = PurePosixPath(name).suffix
    suffix = suffix if len(suffix.encode()) <= _LONGEST_SUFFIX else ""
    return name.encode()[: _LONGEST_NAME - len(suffix.encode())].decode(errors="ignore") + suffix


def _folded(path: str) -> str:
    """Some file systems take two names for one if they differ only in case or in composition."""
    return unicodedata.normalize("NFC", path).casefold()


def calibrate(review: Review, grammars: LocalGrammars, profile: str) -> Json:
    """Fit a profile to the grammar's active version, even if the review began with another."""
    name = review.header.manifest["settings"]["grammar"]
    if review.contents["mode"] != "sample" or not name:
        raise InputError(
            "A profile takes a random sample of whole sentences, and belongs to a stored grammar. "
            "Start a review with ?mode=sample&grammar=NAME."
        )
    decided, _ = review.decided()
    pairs = checked_pairs(decided)
    if not pairs:
        raise InputError("No sentence of the sample has been checked yet. Check some first.")
    parsed, gold = zip(*pairs, strict=True)
    return grammars.calibrate(name, None, profile, parsed, gold, None)
