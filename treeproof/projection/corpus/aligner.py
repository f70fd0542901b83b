"""Aligning the text with eflomal, when the user gives no alignment files."""

import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

from treeproof.errors import InputError
from treeproof.formats.alignments import AlignmentReader
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import unpack
from treeproof.projection.links import WeightedLink, weigh
from treeproof.projection.pairs import Pair


def require_aligner() -> None:
    if not find_spec("eflomal"):
        raise InputError(
            "With no alignment files the text is aligned by eflomal, which is not installed. "
            'In a clone, run pip install ".[align]"; or give --forward and --reverse.'
        )


def align(corpus: Callable[[], Iterable[Pair]], weighted: bool) -> Iterator[list[WeightedLink]]:
    """Yield the links of each pair. eflomal samples at random with no seed, so runs differ."""
    from eflomal import Aligner

    with tempfile.TemporaryDirectory(prefix="treeproof-") as folder, ExitStack() as stack:
        paths = [Path(folder, role) for role in ("forward", "reverse")]
        try:
            Aligner().align(
                (" ".join(pair.source.stems) for pair in corpus()),
                (" ".join(pair.target.stems) for pair in corpus()),
                *map(str, paths),
            )
        except subprocess.CalledProcessError as error:
            raise InputError(
                f"eflomal failed with status {error.returncode}. Align the text yourself, and "
                "give --forward and --reverse."
            ) from error
        forward, reverse = (
            AlignmentReader(Upload(unpack(stack.enter_context(path.open("rb")))), path.name, 0)
            for path in paths
        )
        for pair in corpus():
            lengths = len(pair.source), len(pair.target)
            yield weigh(forward.next(lengths), reverse.next(lengths), weighted)
