"""Plain text, with one sentence on each line and spaces between its words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import CONLLU
from treeproof.formats.conll.other_formats.paragraphs import stripped
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.tokens import to_raw_sentence

# A row of a table has tabs, or an id and then many cells, of which one is empty.
_IS_ROW = re.compile(
    r""".*\t|"?[0-9][-.0-9]*"?(([,;|])\S.*(\2.*){4}|( +\S+){5,}(?<=_)$| .* _ )"""
).match
_IS_NOT_TEXT = re.compile(r"(?i).*\0|<(\?xml|!doctype|html)|version https://git-lfs").match
# A line that only starts with "#" may well be a sentence with a hashtag.
_COMMENT = re.compile(r"# *(?:([\w.]+(?: id)?) *= *(.*)|(newdoc|newpar))").fullmatch
# A no-break space belongs to a word only inside a number.
_WORD = re.compile(r"(?:\S|(?<=\d)[\xa0\u202f](?=\d))+").findall
_TAGGED = re.compile(r"\S[/_|][A-Z][A-Z$]+$").search
# Letters with punctuation on them. Before the line's end, a full stop may be an abbreviation's.
_UNTOKENISED = re.compile(r"[^\W\d]{2}([,?!]( |$)|[。，？！])|[^\W\d]{3}\.$").search
_IS_NUMBER = re.compile(r"[0-9]{1,9}").fullmatch
_FEWEST_LINES = 5


def looks_like_text(sample: Sequence[str]) -> bool:
    """Raise `InputError` for words in a layout that would be misread as sentences."""
    lines = [line for line in stripped(sample) if line.strip() and not line.startswith("#")]
    if not lines or 2 * sum(map(bool, map(_IS_ROW, lines))) >= len(lines) or _IS_NOT_TEXT(lines[0]):
        return False
    words = [word for line in lines for word in line.split()]
    rests = [line.partition(" ")[2] for line in lines]
    is_tagged_column = all(rest == rest.upper() for rest in rests) and any(map(str.isupper, rests))
    numbers = [int(first) for line in lines if _IS_NUMBER(first := line.split()[0])]
    if 2 * sum(b == a + 1 for a, b in pairwise(numbers)) >= len(lines) > 2:
        raise InputError(
            "The lines seem to be numbered. Give CoNLL-U with all ten columns, or one sentence on "
            "each line with no number."
        )
    if len(lines) >= _FEWEST_LINES and (10 * len(words) < 11 * len(lines) or is_tagged_column):
        raise InputError(
            "The text seems to have one word on each line. Put each sentence on one line, with "
            "spaces between its words, or give CoNLL-U."
        )
    if 2 * sum(map(bool, map(_TAGGED, words))) > len(words):
        raise InputError(
            "The words seem to have tags, as in dog/NOUN. Give tagged words as CoNLL-U."
        )
    return True


def convert(lines: Iterable[str]) -> Iterator[RawSentence | Remark]:
    """Each sentence keeps its line in the file. Without a `sent_id`, it gets that as its id."""
    comments: dict[str, str | None] = {}
    number, has_begun = 0, False
    for number, line in enumerate(stripped(lines), 1):
        if comment := _COMMENT(line):
            comments[comment[1] or comment[3]] = comment[2]
        elif words := _WORD(line):
            if not has_begun and number > 1:  # A writer takes line 1 for the start of a file.
                yield RawSentence(1, Dialect(), CONLLU)
            if _UNTOKENISED(line):
                message = "A word ends in punctuation. Only spaces divide words, so tokenise first."
                yield Remark(message, number, code="untokenised_text")
            own = {"sent_id": str(number), "text": " ".join(words)}
            comments |= {key: value for key, value in own.items() if key not in comments}
            rows = [[str(id), form, *"________"] for id, form in enumerate(words, 1)]
            yield to_raw_sentence((comments, rows), number)
            comments, has_begun = {}, True
    yield RawSentence(number + 1, Dialect(), CONLLU, [""], size=1)
