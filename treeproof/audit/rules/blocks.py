"""A treebank's own checks, which are Udapi blocks that mark words as MarkBugs does.

Loading a block runs its code. So only a command line can name one, never a file or a request.
"""

import runpy
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

from treeproof.audit.rules.udapi import missing_extra, tidy_lines
from treeproof.audit.rules.violation import Violation
from treeproof.errors import InputError, printable, quote
from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.sentence import Sentence

_MARKS = "Bug", "ToDo", "Mark"


class UdapiBlocks:
    def __init__(self, name: str, lang: str | None) -> None:
        """`name` is a Python file, all of whose blocks run, or a name such as ud.MarkBugs."""
        try:
            from udapi.core.block import Block
            from udapi.core.document import Document
        except ImportError:
            raise missing_extra("A block needs Udapi") from None
        self.name, self._lang, self._new_document = name, lang, Document
        with self._blaming_the_block():
            found = _in_file(name) if name.endswith(".py") else [_by_name(name)]
        self._blocks = [
            each for each in found if isinstance(each, type) and issubclass(each, Block)
        ]
        if not self._blocks:
            raise InputError("It defines no subclass of udapi.core.block.Block.", file=name)

    def violations(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, Violation]]:
        raws = [*map(plain_conllu, sentences)]
        # Udapi puts sentences with the same id together, so each gets a new one.
        rows = (tidy_lines(raw, raw.lines)[len(raw.comments) :] for raw in raws)
        text = "".join(
            "\n".join([f"# sent_id = {n}", *each, "", ""]) for n, each in enumerate(rows, 1)
        )
        for block in self._blocks:
            with self._blaming_the_block():
                document = self._new_document()
                document.from_conllu_string(text)
                words = [(n, w, w.ord) for n, t in enumerate(document.trees) for w in t.descendants]
                for _, word, _ in words:
                    for mark in _MARKS:
                        del word.misc[mark]
                for tree in document.trees if self._lang else ():
                    tree.zone = self._lang
                block().run(document)
            for index, word, id in words:
                for rule in _rules(word, block.__name__):
                    yield (
                        index,
                        Violation(
                            id, rule, f"The block {block.__name__} marks it: {rule}.", is_own=True
                        ),
                    )

    @contextmanager
    def _blaming_the_block(self) -> Iterator[None]:
        """What a block prints must not end up in the findings."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except Exception as error:
            cause = printable(f"{type(error).__name__}: {error}")
            raise InputError(f"The block {quote(self.name, 200)} failed with {cause}") from error


def _in_file(name: str) -> list[object]:
    module = Path(name).stem
    defined = runpy.run_path(name, run_name=module).values()
    return [each for each in defined if getattr(each, "__module__", None) == module]


def _by_name(name: str) -> object:
    """As in Udapi, a name that starts with a dot is that of a module of the user's own."""
    module = name[1:] if name.startswith(".") else f"udapi.block.{name}"
    return getattr(import_module(module.lower()), name.rpartition(".")[2])


def _rules(word: Any, block: str) -> Iterator[str]:
    for mark in filter(None, (word.misc[key] for key in _MARKS)):
        yield from [block] if str(mark) in ("1", "True", "Yes") else str(mark).split(",")
