"""Findings as a sheet for annotators to fill in, and reading it back as a spreadsheet saves it.

A spreadsheet rewrites whatever looks like a number or a date, and may save in any encoding. So each
row has a `key` in plain ASCII that holds its finding, and only two other columns are read back.
"""

import base64
import csv
import io
import re
import zlib
from collections.abc import Iterator

import msgspec
from msgspec.structs import replace

from treeproof.audit.findings import Finding, Findings
from treeproof.decisions.records import Decision
from treeproof.errors import InputError, LaterFormatError, printable, quote
from treeproof.formats.decoding import Text

# The version of the keys.
FORMAT = 1
_HEADER = (
    *("decision", "correction", "column", "form", "given", "suggested", "together", "sentence"),
    *("reasons", "score", "kind", "file", "line", "sent_id", "word", "id", "key"),
)
_KEY = re.compile(r"key([0-9]{1,4})\.([\w-]+)", re.ASCII).fullmatch
_LONGEST_KEY = 1 << 22
_ANSWERS = {
    **dict.fromkeys(["accept", "a", "yes", "y", "ok", "change"], "accept"),
    **dict.fromkeys(["keep", "k", "no", "n", "reject"], "keep"),
    **dict.fromkeys(["skip", "s", "?"], "skip"),
}
# A spreadsheet takes a cell that starts like this for a formula, or for the start of a quotation.
_STARTS_A_FORMULA = re.compile(r"""\s*[=+@"\-＝＋－＠]""").match
# Text like this comes back from any spreadsheet as it went in.
_IS_STABLE = re.compile(
    r"(?!(true|false)$)[a-z]([a-z:_$]*|.*=.*)", re.ASCII | re.IGNORECASE
).fullmatch
_CONTEXT = 30


def as_sheet(findings: Findings) -> bytes:
    """The byte order mark tells Excel that the text is UTF-8."""
    kinds = {kind.id: kind.description for kind in findings.kinds}
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(_HEADER)
    writer.writerows(map(_as_text, _row(each, kinds[each.kind])) for each in findings.findings)
    return text.getvalue().encode("utf-8-sig")


def _row(finding: Finding, kind: str) -> list[object]:
    decision = msgspec.convert(msgspec.to_builtins(finding), Decision)
    decision.forms = None  # The checksum says more, in less room.
    packed = zlib.compress(msgspec.json.encode(decision))
    row, forms = finding.word - 1, finding.forms
    words = [*forms[max(row - _CONTEXT, 0) : row], f"[{forms[row]}]", *forms[row + 1 :][:_CONTEXT]]
    first = finding.corrections[:1]
    is_of_cell = finding.column in finding.given
    return [
        *("", "", finding.column, finding.form),
        finding.given[finding.column] if is_of_cell else finding.describe(),
        *([each.value if is_of_cell else finding.describe(each) for each in first] or [""]),
        ", ".join(map(finding.describe, finding.together)),
        *(" ".join(words), " ".join(finding.reasons), f"{finding.score:.3f}", kind),
        *(finding.file or "", finding.line, finding.sent_id or "", finding.word, finding.id),
        f"key{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}",
    ]


def _as_text(value: object) -> str:
    """Comma and semicolon count too, since LibreOffice splits at those by default."""
    text = re.sub(r"(?<=[,;])(?=[=+@-])", " ", printable(str(value)))
    return f"'{text}" if _STARTS_A_FORMULA(text) else text


def is_sheet(content: bytes) -> bool:
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return not start.startswith((b"{", b"[")) and bool(
        re.search(rb"(?i)decision|key[0-9]+\.", start)
    )


def read_sheet(content: bytes, file: str) -> list[Decision]:
    try:
        text, is_unicode = "".join(Text(iter([content])).chunks()), True
        text.encode()
    except (InputError, UnicodeEncodeError):
        text, is_unicode = content.decode("latin-1"), False
    decisions = []
    for line, row in _rows(text.lstrip("\ufeff"), file):
        try:
            decisions.append(_decision(row, is_unicode))
        except InputError as error:
            raise type(error)(f"{error.message} Nothing was changed.", line, file) from None
    return decisions


def _rows(text: str, file: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row that is not empty with its number, and its cells by the header's names."""
    header = next((line for line in text.splitlines() if "decision" in line.lower()), "")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_KEY))
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=max("\t,;", key=header.count))
    names: list[str] = []
    try:
        for number, cells in enumerate(rows, 1):
            cells = [cell.strip() for cell in cells]
            if names and any(cells):
                yield number, dict(zip(names, cells, strict=False))
            elif not names and {"decision", "key"} <= {cell.lower() for cell in cells}:
                names = [cell.lower() for cell in cells]
                if any(names.count(name) > 1 for name in ("decision", "correction", "key")):
                    raise InputError("Two columns have the same name. Rename one.", number, file)
    except csv.Error as error:
        raise InputError(f"The sheet cannot be read: {error}.", rows.line_num, file) from None
    if not names:
        raise InputError('The sheet needs its header, with "decision" and "key".', file=file)


def _decision(row: dict[str, str], is_unicode: bool) -> Decision:
    decision, answer = _from_key(row.get("key", "")), row.get("decision", "").lower()
    if answer and answer not in _ANSWERS:
        raise InputError(f"{quote(answer)} is no decision. Write accept, keep or skip.")
    if row.get("id", decision.id) != decision.id:
        raise InputError("The row's key is that of another row. Sort all the columns together.")
    answer, own = _ANSWERS.get(answer, ""), row.get("correction", "")
    if not own:
        _require_unedited(decision, row.get("suggested"))
        return msgspec.convert(
            msgspec.to_builtins(decision) | {"decision": answer or None}, Decision
        )
    if answer not in ("", "accept"):
        raise InputError(f"The row has a correction, but says {answer}. Empty one of the two.")
    is_lossy = "?" in own and own.strip("?") != decision.form.strip("?")
    if is_lossy or not (is_unicode or own.isascii()):
        raise InputError(
            f"The correction {quote(own)} may have lost letters when it was saved. Save the sheet "
            'as "Unicode Text" or "CSV UTF-8".'
        )
    return _corrected(decision, own[1:] if own[0] == "'" and _STARTS_A_FORMULA(own[1:]) else own)


def _from_key(key: str) -> Decision:
    if match := _KEY(key):
        if int(match[1]) > FORMAT:
            raise LaterFormatError("A later treeproof wrote this sheet. Upgrade this one.")
        try:
            unpacker = zlib.decompressobj()
            text = unpacker.decompress(base64.urlsafe_b64decode(match[2] + "=="), _LONGEST_KEY)
            if unpacker.eof:
                return msgspec.json.decode(text, type=Decision)
        except (ValueError, zlib.error):
            pass
    raise InputError(
        "The row's key is missing or damaged. Open the sheet with the tab as its only separator, "
        "and leave that column as it is."
    )


def _require_unedited(decision: Decision, shown: str | None) -> None:
    """Someone who types over the suggestion means their own value, and must not get ours."""
    if decision.correction:
        is_same = shown == decision.correction.value or not _is_stable(decision.correction.value)
    elif revision := decision.revision:
        pattern = rf"'?{re.escape(revision.deprel)} of .* \({revision.head}\)"
        is_same = not revision.deprel.isascii() or bool(re.fullmatch(pattern, shown or ""))
    else:
        is_same = not shown
    if shown is not None and not is_same:
        raise InputError('The suggestion was edited. Put your own value under "correction".')


def _is_stable(value: str) -> bool:
    return value.isascii() and _as_text(value) == value and bool(_IS_STABLE(value))


def _corrected(decision: Decision, value: str) -> Decision:
    """An arc is given as in DEPS, such as 4:obj, or as a label alone."""
    changes: dict[str, object] = {"decision": "change", "together": []}
    if decision.column in ("arc", "subtype"):
        head, label = re.findall(r"(?s)\A(?:([0-9]{1,9})(?:[: ]+|\Z))?(.*)", value)[0]
        changes["revision"] = {
            "head": int(head or decision.head),
            "deprel": label or decision.deprel,
        }
    else:
        changes["correction"] = {"value": value}
    own_cell = {key: cell for key, cell in decision.given.items() if key == decision.column}
    try:
        return msgspec.convert(
            msgspec.to_builtins(replace(decision, given=own_cell)) | changes, Decision
        )
    except msgspec.ValidationError:
        raise InputError(
            f"{quote(value)} cannot stand in a cell. For an arc, write obj or 4:obj."
        ) from None
