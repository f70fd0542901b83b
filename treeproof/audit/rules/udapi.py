"""What the rules that run on Udapi have in common."""

from treeproof.errors import InputError
from treeproof.formats.conll.raw_sentence import RawSentence


def missing_extra(need: str) -> InputError:
    return InputError(f'{need}. Install the extra, in a clone: pip install ".[ud]"')


def tidy_lines(raw: RawSentence, lines: list[str]) -> list[str]:
    """Return the comments and then the rows, without any byte order mark or carriage return."""
    return [lines[offset].strip("\ufeff\r") for offset in (*raw.comments, *raw.offsets)]
