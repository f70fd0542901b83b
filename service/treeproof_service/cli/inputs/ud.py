"""Downloading the training files of a Universal Dependencies treebank: `ud:English-EWT@r2.18`."""

import re
import shutil
import tarfile
import tempfile
import time
import zlib
from contextlib import suppress
from http.client import HTTPException, HTTPResponse
from pathlib import Path, PurePosixPath
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from treeproof.errors import InputError, Remark
from treeproof_service.cli.terminal import progress_bar, say, warn
from treeproof_service.config import Config

# The release is fixed, so that the same command always builds the same grammar.
DEFAULT_RELEASE = "r2.18"

_SOURCE = re.compile(r"ud:(?:UD_)?(\w+-\w+)(?:@r?([0-9]+(?:\.[0-9]+)+))?", re.ASCII)
_TRAINING = re.compile(r"\w+-ud-train[\w-]*\.conllu", re.ASCII)
_ABOUT = ("LICENSE.txt", "LICENSE", "LICENSE.md", "README.md", "README.txt")
_HAS_NO_TEXT = re.compile(r"^Includes text: *no\b", re.IGNORECASE | re.MULTILINE).search
_TIMEOUT_SECONDS = 30
# How long to wait before each further try, unless the answer says how long.
_WAIT_SECONDS, _LONGEST_WAIT = (1, 4, 10), 60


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
        _download(f"{config.ud_url.rstrip('/')}/{treebank}", release, folder, source)
    texts = {n: (folder / n).read_text(errors="replace") for n in _ABOUT if (folder / n).exists()}
    say(f"{treebank} {release}. Licence: {_licence(texts)} (see {folder})")
    if any(map(_HAS_NO_TEXT, texts.values())):
        message = "This treebank comes with its text masked. Its README says how to get the words."
        warn(Remark(message, file=source, code="masked_text"))
    return _training_files_in(folder)


def _training_files_in(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if _TRAINING.fullmatch(file.name))


def _download(repository: str, release: str, folder: Path, source: str) -> None:
    url = f"{repository}/archive/{release}.tar.gz"
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        partial = Path(scratch, "files")
        partial.mkdir()
        try:
            _extract(url, partial)
        except HTTPError as error:
            remedy = _remedy(error.code, repository, release)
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


def _remedy(status: int, repository: str, release: str) -> str:
    if _is_passing(status):
        return "The server is busy or down. Try again later."
    if status != 404:
        return "A proxy may be in the way. Download the treebank yourself, and name its file."
    try:
        _open(Request(repository, method="HEAD")).close()
    except (HTTPException, OSError) as error:
        if isinstance(error, HTTPError) and error.code == 404:
            return "There is no such treebank. Check its name at universaldependencies.org."
        return "Check the treebank's name and release at universaldependencies.org."
    return f"The treebank exists, but has no release {release}. Name another after the @."


def _is_passing(status: int) -> bool:
    return status == 429 or status >= 500


def _open(request: Request) -> HTTPResponse:
    waits = iter(_WAIT_SECONDS)
    while True:
        try:
            response: HTTPResponse = urlopen(request, timeout=_TIMEOUT_SECONDS)
            return response
        except HTTPError as error:
            if not _is_passing(error.code) or (wait := next(waits, None)) is None:
                raise
            asked = error.headers.get("Retry-After", "")
            wait = min(int(asked[:9]), _LONGEST_WAIT) if asked.isdecimal() else wait
            say(f"{request.full_url} answered {error.code}. Trying again in {wait} s.")
        time.sleep(wait)


def _extract(url: str, folder: Path) -> None:
    """Download the archive, and take the training files, the licence and the README from it.

    Only plain files at its top level are taken, so an archive cannot write outside `folder`.
    """
    say(f"Downloading {url}")
    with progress_bar() as progress, _open(Request(url)) as response:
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


def _licence(texts: dict[str, str]) -> str:
    """Return the licence that the README's metadata names, or else the start of its text."""
    for text in reversed(texts.values()):
        if named := re.search(r"^License: *(\S.*?)\s*$", text, re.MULTILINE):
            return named[1]
    opening = next((text for name, text in texts.items() if name.startswith("LICENSE")), "")
    return " ".join(opening.split())[:300] or "not stated"
