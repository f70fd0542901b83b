"""Downloading the training files of a Universal Dependencies treebank: `ud:English-EWT@r2.16`."""

import re
import shutil
import tarfile
import tempfile
import zlib
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path, PurePosixPath
from urllib.error import HTTPError
from urllib.request import urlopen

from treeproof.errors import InputError
from treeproof_service.cli.terminal import progress_bar, say
from treeproof_service.config import Config

# The release is fixed, so that the same command always builds the same grammar.
DEFAULT_RELEASE = "r2.16"

_SOURCE = re.compile(r"ud:(?:UD_)?(\w+-\w+)(?:@r?([0-9]+(?:\.[0-9]+)+))?", re.ASCII)
_TRAINING = re.compile(r"\w+-ud-train[\w-]*\.conllu", re.ASCII)
_ABOUT = ("LICENSE.txt", "LICENSE", "LICENSE.md", "README.md", "README.txt")
_TIMEOUT_SECONDS = 30


def training_files(source: str, config: Config) -> list[Path]:
    """Download the training files unless they are cached, and print their licence either way."""
    match = _SOURCE.fullmatch(source)
    if not match:
        raise InputError(
            "Name a UD treebank as ud:Language-Treebank, such as ud:English-EWT or "
            f"ud:Swedish-Talbanken@{DEFAULT_RELEASE}.",
            file=source,
        )
    treebank, release = f"UD_{match[1]}", f"r{match[2]}" if match[2] else DEFAULT_RELEASE
    folder = config.cache_dir / "ud" / f"{treebank}@{release}"
    if not folder.is_dir():
        _download(
            f"{config.ud_url.rstrip('/')}/{treebank}/archive/{release}.tar.gz", folder, source
        )
    say(f"{treebank} {release}. Licence: {_licence(folder)} (see {folder})")
    return _training_files_in(folder)


def _training_files_in(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if _TRAINING.fullmatch(file.name))


def _download(url: str, folder: Path, source: str) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        partial = Path(scratch, "files")
        partial.mkdir()
        try:
            _extract(url, partial)
        except HTTPError as error:
            remedy = "Check the treebank's name and release at universaldependencies.org."
            raise InputError(f"{url} answered {error.code}. {remedy}", file=source) from error
        except (EOFError, HTTPException, OSError, tarfile.TarError, zlib.error) as error:
            remedy = "Try again, or download the treebank yourself and name its file."
            raise InputError(f"Could not fetch {url}: {error}. {remedy}", file=source) from error
        if not _training_files_in(partial):
            raise InputError(
                "This treebank has no training files. Choose another, or download its test file "
                "yourself and name that.",
                file=source,
            )
        with suppress(OSError):  # Another process has downloaded it meanwhile.
            partial.rename(folder)


def _extract(url: str, folder: Path) -> None:
    """Download the archive, and take the training files, the licence and the README from it.

    Only plain files at its top level are taken, so an archive cannot write outside `folder`.
    """
    say(f"Downloading {url}")
    with progress_bar() as progress, urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
        size = int(response.headers.get("Content-Length", 0))
        with tempfile.TemporaryFile(dir=folder) as download:
            while chunk := response.read(1 << 16):
                download.write(chunk)
                progress(
                    f"downloading, {download.tell() >> 20} MiB", size and download.tell() / size
                )
            download.seek(0)
            with tarfile.open(fileobj=download, mode="r:gz") as archive:
                for member in archive:
                    path = PurePosixPath(member.name)
                    wanted = path.name in _ABOUT or _TRAINING.fullmatch(path.name)
                    if wanted and len(path.parts) == 2 and member.isfile():
                        content = archive.extractfile(member)
                        assert content
                        with (folder / path.name).open("wb") as file:
                            shutil.copyfileobj(content, file)


def _licence(folder: Path) -> str:
    """Return the licence that the README's metadata names, or else the start of its text."""
    texts = {n: (folder / n).read_text(errors="replace") for n in _ABOUT if (folder / n).exists()}
    for text in reversed(texts.values()):
        if named := re.search(r"^License: *(\S.*?)\s*$", text, re.MULTILINE):
            return named[1]
    opening = next((text for name, text in texts.items() if name.startswith("LICENSE")), "")
    return " ".join(opening.split())[:300] or "not stated"
