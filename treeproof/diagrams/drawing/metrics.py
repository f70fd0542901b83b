"""How wide text is. The SVG holds each word to this width, whatever font the reader has."""

import re
import unicodedata
from functools import lru_cache

FONTS = "Arial, 'Liberation Sans', Arimo, Helvetica, sans-serif"
SIZE = 15

# The characters of each width, in thousandths of the font size. All the named fonts agree on these.
_CHARACTERS = {
    191: "'",
    222: "ijl‘’",
    260: "|",
    278: " !,./:;I[\\]ft",
    333: "()-`r“”",
    334: "{}",
    355: '"',
    389: "*",
    469: "^",
    500: "Jcksvxyz",
    556: "#$0123456789?L_abdeghnopqu–",
    584: "+<=>~",
    611: "FTZ",
    667: "&ABEKPSVXY",
    722: "CDHNRUw",
    778: "GOQ",
    833: "Mm",
    889: "%",
    944: "W",
    1000: "—…",
    1015: "@",
}
_WIDTHS = {character: width for width, row in _CHARACTERS.items() for character in row}
_EMOJI, _IDEOGRAPH, _CAPITAL, _OTHER = 1250, 1000, 720, 580
_FIRST_EMOJI, _IDEOGRAPHS = "\U0001f000", "\U00020000"
_JOINED_EMOJI = re.compile("\u200d[\u2600-\u27bf\U0001f000-\U0001faff]|[\U0001f3fb-\U0001f3ff]")
# The characters that XML forbids, and those that would reorder or break a line.
_UNDISPLAYABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]"
)


def displayable(text: str) -> str:
    return _UNDISPLAYABLE.sub("\ufffd", text)


@lru_cache(maxsize=1 << 14)
def width_of(text: str) -> float:
    characters = _JOINED_EMOJI.sub("", unicodedata.normalize("NFC", displayable(text)))
    thousandths = sum([_WIDTHS.get(each) or _estimate(each) for each in characters])
    return max(thousandths * SIZE / 1000, 2)


def _estimate(character: str) -> int:
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf"):
        return 0
    is_wide = unicodedata.east_asian_width(character) in "WF"
    if category == "So" and (is_wide or _FIRST_EMOJI <= character < _IDEOGRAPHS):
        return _EMOJI
    if is_wide or category == "So":
        return _IDEOGRAPH
    unaccented = unicodedata.normalize("NFD", character)[0]
    return _WIDTHS.get(unaccented) or (_CAPITAL if category == "Lu" else _OTHER)
