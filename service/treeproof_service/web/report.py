"""`--format html`: the review page and a snapshot, as one read-only file."""

import base64
import hashlib
import os
from pathlib import Path

import msgspec

from treeproof.consistency.settings import ConsistencySettings
from treeproof.diagrams.diagram import draw
from treeproof.diagrams.drawing.svg import for_inlining
from treeproof.diagrams.reading.schemes import SchemeDetector
from treeproof.json_objects import Json
from treeproof.review import progress, queue, views
from treeproof.review.preparation.snapshot import Snapshot, title_of
from treeproof.review.stored.history import History
from treeproof_service.web import POLICY, bundle


def as_html(
    snapshot: Snapshot,
    files: list[str],
    scored_by: Json | None = None,
    instances: int = ConsistencySettings.instances,
) -> bytes:
    """`scored_by` has the `grammar` and the `profile`. A variant lists so many `instances`."""
    script, style = bundle.script("saved.js"), bundle.style()
    policy = f"{POLICY}; script-src '{_digest(script)}'; style-src '{_digest(style)}'"
    answers = msgspec.to_builtins(_answers(snapshot, files, scored_by or {}, instances))
    answers = _renamed(answers, _short_names(files))
    # With "<" escaped, no text in the data can close the script element.
    data = msgspec.json.encode(answers).decode().replace("<", r"\u003c")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>treeproof</title><style>{style}</style></head><body>"
        "<noscript>This report needs JavaScript. Allow it, or use --format text.</noscript>\n"
        f'<script type="application/json" id="review">{data}</script>\n'
        f'<script type="module">{script}</script></body></html>\n'
    ).encode()


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _short_names(files: list[str]) -> dict[str, str]:
    """Shorten the files' paths, because a report is sent to other people.

    A short name has no folder above the working folder, or above the one that the files share.
    """
    here = Path.cwd()
    paths = {file: Path(os.path.normpath(here / file)) for file in files}
    outside = [path.parent for path in paths.values() if not path.is_relative_to(here)]
    common = os.path.commonpath(outside or [here])

    def shortened(path: Path) -> str:
        if path.is_relative_to(here):
            return str(path.relative_to(here))
        return f"…/{path.relative_to(max(common, os.path.commonpath([path, here]), key=len))}"

    return {file: shortened(path) for file, path in paths.items()}


def _renamed(content: object, names: dict[str, str]) -> object:
    """Put the short name into every field called `file`, at any depth."""
    if isinstance(content, list | tuple):
        return [_renamed(each, names) for each in content]
    if not isinstance(content, dict):
        return content
    return {
        key: names.get(each, Path(each).name) if key == "file" and each else _renamed(each, names)
        for key, each in content.items()
    }


def _answers(snapshot: Snapshot, files: list[str], scored_by: Json, instances: int) -> Json:
    """Return what the service would answer about a review in which nothing is decided yet."""
    blank = History()
    review = {"id": "saved", "state": "ready", "title": title_of(files), **scored_by}
    review |= snapshot.contents() | snapshot.options()
    return {
        "review": review | {"progress": progress.progress(snapshot.tallies(), snapshot.word_count)},
        "items": [queue.describe(sentence, item, blank) for sentence, item in snapshot.items],
        "sentences": {
            n: views.describe_sentence(sentence, blank)
            for n, sentence in snapshot.sentences.items()
        },
        "diagrams": _diagrams(snapshot),
        "groups": [
            views.describe_group(group, blank, slice(None), instances) for group in snapshot.groups
        ],
        "remarks": {"problems": snapshot.problems, "warnings": snapshot.warnings},
    }


def _diagrams(snapshot: Snapshot) -> dict[int, str]:
    """Draw the sentences in the queue. Drawing those of groups would multiply the file's size."""
    sentences = {
        n: sentence.uploaded for n, sentence in snapshot.sentences.items() if sentence.items
    }
    detector = SchemeDetector(None)
    detector.observe([*sentences.values()])
    return {n: for_inlining(draw(s, detector.scheme_of(s)).svg) for n, s in sentences.items()}
