"""The cells of a sheet that must outlast a spreadsheet.

A spreadsheet rewrites whatever looks like a number or a date, and may save in any encoding. So each
row has a `key` in plain ASCII that holds its finding.
"""

import base64
import re
import zlib

import msgspec

from treeproof.decisions.records import Decision
from treeproof.errors import InputError, LaterFormatError, printable

# The version of the keys.
FORMAT = 1
LONGEST_KEY = 1 << 22
_KEY = re.compile(r"key([0-9]{1,4})\.([\w-]+)", re.ASCII).fullmatch
# A spreadsheet takes a cell that starts like this for a formula, or for the start of a quotation.
_STARTS_A_FORMULA = re.compile(r'\s*[=+@"\-\uff1d\uff0b\uff0d\uff20]').match


def as_text(value: object) -> str:
    """Comma and semicolon count too, since LibreOffice splits at those by default."""
    text = re.sub(r"(?<=[,;])(?=[=+@-])", " ", printable(str(value)))
    return f"'{text}" if _STARTS_A_FORMULA(text) else text


def from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _STARTS_A_FORMULA(cell[1:]) else cell


def as_key(decision: Decision) -> str:
    packed = zlib.compress(msgspec.json.encode(decision))
    return f"key{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def from_key(key: str) -> Decision:
    if match := _KEY(key):
        if int(match[1]) > FORMAT:
            raise LaterFormatError("A later treeproof wrote this sheet. Upgrade this one.")
        try:
            unpacker = zlib.decompressobj()
            text = unpacker.decompress(base64.urlsafe_b64decode(match[2] + "=="), LONGEST_KEY)
            if unpacker.eof:
                return msgspec.json.decode(text, type=Decision)
        except (ValueError, zlib.error):
            pass
    raise InputError(
        "The row's key is missing or damaged. Open the sheet with the tab as its only separator, "
        "and leave that column as it is."
    )
