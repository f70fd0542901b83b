"""Reading files of Penn trees or of dependency trees."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain

from treeproof.consistency.corpus import Entry, Origin
from treeproof.errors import EmptyError, InputError, Remark
from treeproof.formats.conll.reader import Upload, errors_in_file, read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.decoding import Text
from treeproof.formats.penn.brackets import PennTree, looks_like_penn, read_penn
from treeproof.trees.tree import Tree


@dataclass
class Trees:
    """The trees of each file. Only one of `penn` and `dependency` holds any."""

    penn: list[list[tuple[PennTree, Entry]]] = field(default_factory=list)
    dependency: list[list[tuple[Tree, Entry]]] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    words: int = 0


def read_trees(
    uploads: Iterable[Upload],
    longest_sentence: int,
    check_size: Callable[[int, int], None] = lambda words, lines: None,
) -> Trees:
    """`check_size` is called with the words and lines read so far, and may raise an error."""
    trees, lines = Trees(), 0
    for chunks, file, encoding in uploads:
        rest = iter(chunks)
        head = next(rest, b"")
        try:
            with errors_in_file(file):
                text = Text(chain([head], rest), encoding)
                if looks_like_penn(head.decode(text.encoding, "replace")):
                    trees.penn.append([])
                    for item in read_penn(text, file, longest_sentence, trees.warnings):
                        _add_penn(trees, item, file)
                        check_size(trees.words, len(trees.problems))
                    continue
            found = []
            for batch in read(chain([head], rest), file, encoding, longest_sentence):
                found += [dependency_entry(sentence, file) for sentence in batch.sentences]
                trees.problems += batch.problems
                trees.warnings += batch.warnings
                trees.words += sum(map(len, batch.sentences))
                check_size(trees.words, lines := lines + batch.lines)
            trees.dependency.append(found)
        except EmptyError as error:
            trees.warnings.append(Remark(error.message, file=file, code="empty_file"))
    _require_one_kind(trees)
    return trees


def dependency_entry(sentence: Sentence, file: str | None) -> tuple[Tree, Entry]:
    tree = sentence.compact()
    analysis = tree.forms, tree.upos, tree.xpos, tuple(tree.heads), tree.deprels
    return tree, Entry(tree.forms, analysis, Origin(file, sentence.line, sentence.sent_id))


def _add_penn(trees: Trees, item: PennTree | Remark, file: str | None) -> None:
    if isinstance(item, Remark):
        trees.problems.append(item)
    else:
        origin = Origin(file, item.line, item.sent_id)
        trees.penn[-1].append((item, Entry(item.words, item.brackets, origin)))
        trees.words += len(item.words)


def _require_one_kind(trees: Trees) -> None:
    if any(trees.penn) and any(trees.dependency):
        penn, conll = (next(chain(*k))[1].origin.file for k in (trees.penn, trees.dependency))
        raise InputError(
            f"{penn or 'One file'} has Penn trees and {conll or 'another'} dependency trees, "
            "which cannot be compared. Check each kind by itself."
        )
    if not trees.words and trees.problems:
        first = trees.problems[0]
        raise InputError(f"No tree could be read. {first.message}", first.line, first.file)
    if not trees.words:
        empty = EmptyError()
        empty.file = trees.warnings[0].file if trees.warnings else None
        raise empty
