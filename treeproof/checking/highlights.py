"""CoNLL-U with the comments by which ConlluEditor highlights labels and words."""

import re
from collections.abc import Iterable, Iterator

from treeproof.checking.check import Check, Scored
from treeproof.checking.outputs import marked
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.writer import Writer

_BOM = "\ufeff"


def as_highlighted_conllu(check: Check) -> Iterator[bytes]:
    """Highlight suspect tags and labels.

    With a selection, the selected words' labels are highlighted, and otherwise the flagged words'.
    """
    batches: Iterable[Scored] = check
    ranks = None
    if check.ranking:
        batches = list(check)
        ranks = {(s.sentence, s.word.id): n for n, s in enumerate(check.ranking.suspects(), 1)}
    writer = Writer(joining=check.several_files)
    for scored in batches:
        batch, editors = marked(scored, ranks, to_conllu=True)
        for editor, sentence, result in zip(
            editors, scored.batch.sentences, scored.results, strict=True
        ):
            words = [w for w in result.words if ranks is None or (sentence, w.id) in ranks]
            _highlight(editor, "tokens", [w.id for w in words if w.likelier_tag])
            _highlight(editor, "deprels", [w.id for w in words if w.flagged or ranks])
        yield writer.write(batch, editors)


def _highlight(editor: SentenceEditor, kind: str, words: Iterable[int]) -> None:
    """Add to any highlights that an annotator has set, since ConlluEditor reads only one line."""
    ids = {str(word) for word in words}
    if not ids:
        return
    lines, opening = editor.lines, f"# highlight {kind} ="
    own = [n for n, line in enumerate(lines) if line.removeprefix(_BOM).startswith(opening)]
    if own:
        place = own[-1]
        ids.update(lines[place].partition("=")[2].split())
    else:
        added = len(lines) - len(editor.sentence.raw.lines)
        place = editor.sentence.raw.offsets[0] + added
        lines.insert(place, lines[place])
        lines[place + 1] = lines[place + 1].removeprefix(_BOM)
    start, end = _BOM * lines[place].startswith(_BOM), "\r" * lines[place].endswith("\r")
    lines[place] = f"{start}{opening} {' '.join(sorted(ids, key=_in_order))}{end}"


def _in_order(word_id: str) -> tuple[list[int], str]:
    return [int(number) for number in re.findall("[0-9]{1,9}", word_id)], word_id
