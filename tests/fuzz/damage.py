"""Damaging a file so that most of it still makes sense, which takes it deep into its reader."""

import re

# A string of JSON or TOML, an attribute of XML within one, a number, or a word.
_TOKENS = re.compile(rb'(?<=\\")[^"\\]*(?=\\")|"[^"\\\n]{0,60}"|-?[0-9.]+|\w+|[^\w\s]|\s')
VALUES = [
    *b'0 -1 1 2 999 1.5 1-2 1e999 nan null true [] {} [[]] [0] _ ( ) # * | , = " \\'.split(),
    *rb'"" "_" "(" "a*" "\u0000" "\ud800" "\n" "\t" "root" "-1" {"a":1} {a=1} ["a"]'.split(),
    *(b"", b" ", b"\t", b"\n", b"\n\n", b"\r", b"\0", b"\xff", b"\xef\xbb\xbf"),
    *(text.encode() for text in "²٣\u2028İ"),
    *(b"4294967296", b"9" * 30, b"9" * 5000, b"[" * 2000, b"(A " * 600, b"a" * 5000),
]


def damage(data, chance):
    """`chance` is a `random.Random`."""
    for _ in range(chance.choice((1, 1, 2, 4))):
        spans = [token.span() for token in _TOKENS.finditer(data)] or [(0, 0)]
        (start, end), other = chance.choice(spans), chance.choice(spans)
        line = data.rfind(b"\n", 0, start) + 1
        next_line = data.find(b"\n", start) + 1 or len(data)
        start, end, new = chance.choice(
            [
                *[(start, end, chance.choice(VALUES))] * 4,
                *[(start, end, data[slice(*other)])] * 2,
                (start, start, chance.choice(VALUES)),
                (start, start + 1, chance.randbytes(1)),
                (line, next_line, b""),
                (line, line, data[line:next_line]),
                (start, len(data), b""),
                (len(data), len(data), chance.randbytes(7)),
            ]
        )
        data = data[:start] + new + data[end:]
    return data
