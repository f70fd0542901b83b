"""`check --server` on one small file, for an editor that starts the command for each sentence.

It makes one request, and prints what the whole command would. At anything else, be it a rarer
option or any failure, it gives way to the whole command, which has all the messages.
"""

# ruff: noqa: PTH113, PTH123, PTH202 (pathlib would add a tenth to the time)

import json
import os
import re
import signal
import sys
from collections.abc import Sequence
from typing import Any

from treeproof.errors import Remark, printable
from treeproof_service.cli import listing
from treeproof_service.cli.bare_http import post
from treeproof_service.cli.terminal import has_colour, report, say

# The server finds a reason for every doubtful word, and not just for those that are shown.
_LARGEST_FILE = 1 << 16
_QUERY = ("profile", "method", "formula", "revisions", "alternatives", "top", "threshold")
_MEDIA_TYPES = {"text": "application/json", "json": "application/json", "conllu": "text/x-conllu"}
# What can stand in a URL as it is.
_is_plain = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*").fullmatch


class _Fields(dict[str, Any]):
    """A JSON object that reads like the result it was made from. What it leaves out is None."""

    __getattr__ = dict.get


def run(arguments: Sequence[str]) -> bool:
    """Return whether the check is done. If not, nothing has been printed."""
    given = _options(arguments)
    url = given.pop("server", None) or os.environ.get("TREEPROOF_URL")
    format_, source = given.pop("format", "text"), given.pop("file", "-")
    name, at, version = given.pop("grammar", "").partition("@")
    if at:
        given["version"] = version
    is_simple = all(_is_plain(value.removesuffix("%")) for value in given.values())
    if not (url and is_simple and _is_plain(name) and format_ in _MEDIA_TYPES):
        return False
    if os.environ.get("TREEPROOF_MAX_SENTENCE_WORDS") or not (body := _read(source)):
        return False
    doubtful_only = not {"top", "threshold"} & given.keys()
    if format_ == "text":
        given |= {"reasons": "true", "groups": "false"}
        given |= {"top": "100%"} if doubtful_only else {}
    query = "&".join(f"{key}={value.replace('%', '%25')}" for key, value in given.items())
    answer = post(url, f"/v1/grammars/{name}/score?{query}", body, _MEDIA_TYPES[format_])
    if not answer or "treeproof-signature" not in answer[0]:
        return False
    headers, content = answer
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if format_ == "conllu":
        return _print_conllu(content, headers)
    scores = json.loads(content, object_hook=_Fields)
    file = printable(re.sub(r"(?:^|(?<=/))\./+|(?<=/)/+", "", source))  # as pathlib spells it
    for problem in scores.problems:
        say(str(_remark(problem, file)), "yellow")
    _print(_as_text(scores, file, doubtful_only) if format_ == "text" else content)
    report([_remark(warning, file) for warning in scores.warnings], scores)
    return True


def _options(arguments: Sequence[str]) -> dict[str, str]:
    """By name, with the one "file". Empty if there is any that only the whole command knows."""
    given, rest = {}, iter(arguments)
    for argument in rest:
        name, equals, value = argument.removeprefix("--").partition("=")
        if not argument.startswith("-") and "file" not in given:
            given["file"] = argument
        elif argument == "--reasons":
            given["reasons"] = "true"
        elif argument.startswith("--") and name in ("server", "grammar", "format", *_QUERY):
            given[name] = value if equals else next(rest, "")
        else:
            return {}
    return given if all(given.values()) else {}


def _read(source: str) -> bytes | None:
    """Not a pipe, which the whole command could not read again."""
    try:
        if source == "-" or not os.path.isfile(source) or os.path.getsize(source) > _LARGEST_FILE:
            return None
        with open(source, "rb") as stream:
            return stream.read()
    except OSError:
        return None


def _remark(remark: Any, file: str) -> Remark:
    return Remark(remark.message, remark.line, file if remark.line else None)


def _as_text(scores: Any, file: str, doubtful_only: bool) -> bytes:
    suspects = scores.suspects
    if doubtful_only:
        suspects = [word for word in suspects if word.reason][: listing.SHOWN]
    entries = []
    for word in suspects:
        forms = [each.form for each in scores.sentences[word.sentence].words]
        entries.append((listing.Place(file, word.line, word.sent_id, forms), word))
    expected = sum(sentence.expected_errors or 0 for sentence in scores.sentences)
    totals = listing.Totals(
        sentences=len(scores.sentences),
        words=sum(len(sentence.words) for sentence in scores.sentences),
        flagged=sum(word.flagged for sentence in scores.sentences for word in sentence.words),
        expected_errors=None if scores.calibrated is None else expected,
        skipped=len(scores.problems),
    )
    colour = has_colour(sys.stdout)
    return b"".join(listing.entries_as_text(entries, totals, scores.signature, colour))


def _print_conllu(content: bytes, headers: dict[str, str]) -> bool:
    # This format counts the remarks, but does not give them.
    if (headers.get("treeproof-problems"), headers.get("treeproof-warnings")) != ("0", "0"):
        return False
    _print(content)
    provenance: Any = _Fields(calibrated="|uncalibrated" not in headers["treeproof-signature"])
    report([], provenance)
    return True


def _print(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()
