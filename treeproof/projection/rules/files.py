"""Reading the files of packs and valency dictionaries, in any encoding and with any line ends."""

from treeproof.errors import InputError, LimitError
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import Text, stray_byte
from treeproof.projection.rules.loading import load
from treeproof.projection.rules.valency import Valency, read_valency

# These limits are in characters.
LARGEST_PACK, LARGEST_DICTIONARY = 1 << 20, 1 << 25


def pack_text(upload: Upload) -> tuple[str, str]:
    """Check that the upload is a valid pack, and return its text and its name."""
    text, name = _text(upload, LARGEST_PACK, "A rule pack"), upload.file or "rules"
    load(text, name)
    return text, name


def valency_in(upload: Upload) -> Valency:
    return read_valency(_text(upload, LARGEST_DICTIONARY, "A valency dictionary"), upload.file)


def _text(upload: Upload, limit: int, what: str) -> str:
    text = ""
    try:
        for chunk in Text(iter(upload.chunks), upload.encoding).chunks():
            text += chunk
            if len(text) > limit:
                raise LimitError(f"{what} is limited to {limit:,} characters.")
        lines = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")
        for number, line in enumerate(lines, 1):
            if (byte := stray_byte(line)) is not None:
                raise InputError(f"The byte 0x{byte:02X} is not UTF-8. Retype it.", number)
    except InputError as error:
        error.file = upload.file
        raise
    return "\n".join(lines)
