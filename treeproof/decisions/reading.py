"""Reading decisions from a file of any kind: an audit's JSON or sheet, or a review's log."""

from treeproof.decisions.records import Decision, read_decisions
from treeproof.decisions.sheet.reading import is_sheet, read_sheet
from treeproof.errors import InputError
from treeproof.formats.conll.reader import errors_in_file
from treeproof.formats.decoding import Readable, Text, unpack


def decisions_in(stream: Readable, file: str, has_ids: bool) -> list[Decision]:
    """`has_ids` says whether the caller chooses findings, so that a sheet need not."""
    with errors_in_file(file):
        content = b"".join(unpack(stream))
        if not is_sheet(content):
            return read_decisions("".join(Text(iter([content])).chunks()), file)
    decisions = read_sheet(content, file)
    if decisions and not has_ids and not any(each.decision for each in decisions):
        raise InputError("No row has a decision. Write accept, keep or skip.", file=file)
    return decisions
