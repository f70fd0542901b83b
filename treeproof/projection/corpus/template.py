"""Writing a target sentence back with its new tree, and with everything else unchanged."""

from msgspec import Struct

from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.layout import COLUMNS, GLOBAL_COLUMNS
from treeproof.formats.conll.sentence import Sentence
from treeproof.projection.pairs import Parse

CONFIDENCE = "# treeproof_confidence = "
_HEAD, _DEPS, _MISC = map(COLUMNS.index, ("HEAD", "DEPS", "MISC"))


class Template(Struct, array_like=True, gc=False):
    """A sentence in CoNLL-U, with a gap for each word's HEAD and DEPREL."""

    comments: str
    around_gaps: list[str]

    def filled(self, parse: Parse, confidence: float) -> str:
        rows = zip(self.around_gaps, parse.heads, parse.labels, strict=False)
        words = "".join(f"{before}{head}\t{label}" for before, head, label in rows)
        return f"{self.comments}{CONFIDENCE}{confidence:.3f}\n{words}{self.around_gaps[-1]}\n"


def template_of(sentence: Sentence) -> tuple[Template, bool]:
    """Return the sentence's template, and whether the sentence had an enhanced graph.

    That graph belongs to another tree, so the template leaves it out.
    """
    raw = plain_conllu(sentence)
    comments = (raw.lines[offset].strip("\ufeff\r\t ") for offset in sorted(raw.comments))
    kept = [c for c in comments if not (c.startswith(CONFIDENCE) or GLOBAL_COLUMNS.match(c))]
    around_gaps, text, words = [], "", {*sentence.offsets}
    is_enhanced = False
    for offset, row in zip(raw.offsets, raw.rows, strict=True):
        cells = [cell or "_" for cell in row] + ["_"] * (len(COLUMNS) - len(row))
        is_enhanced = is_enhanced or cells[_DEPS] != "_"
        before, after = "\t".join(cells[:_HEAD]) + "\t", f"\t_\t{cells[_MISC]}\n"
        if offset in words:
            around_gaps.append(text + before)
            text = after
        elif "-" in cells[0]:
            text += f"{before}_\t_{after}"
    return Template("".join(f"{comment}\n" for comment in kept), [*around_gaps, text]), is_enhanced
