"""What an annotator has written in one row. Anything that could be a slip is refused."""

import re

import msgspec

from treeproof.decisions.records import Decision
from treeproof.decisions.sheet.cells import as_text, from_key, from_text
from treeproof.errors import InputError, quote
from treeproof.trees.features import features_of
from treeproof.trees.scheme import UPOS

_ANSWERS = {
    **dict.fromkeys(["accept", "yes", "a", "y"], "accept"),
    **dict.fromkeys(["keep", "no", "k", "n"], "keep"),
    **dict.fromkeys(["skip", "s"], "skip"),
}
# A spreadsheet may take such text for a number, a date or a truth value, and rewrite it.
_MAY_BE_REWRITTEN = re.compile(r"(?i)true|false|[^=|]*\d[^=|]*").fullmatch
# An arc is given as in DEPS, such as 4:obj, or as a label or a head alone.
_ARC = re.compile(r"(?:([0-9]{1,9})(?:[: ]+|\Z))?([^\s:]\S*)?").fullmatch


def decision_in(row: dict[str, str], is_unicode: bool) -> Decision:
    decision, answer = from_key(row.get("key", "")), row.get("decision", "").lower()
    if answer and answer not in _ANSWERS:
        raise InputError(f"{quote(answer)} is no decision. Write accept, keep or skip.")
    if row.get("id", decision.id) != decision.id:
        raise InputError("The row's key is that of another row. Sort all the columns together.")
    answer, own = _ANSWERS.get(answer, ""), from_text(row.get("correction", ""))
    if not own:
        if _is_edited(decision, row, is_unicode):
            raise InputError('The suggestion was edited. Put your own value under "correction".')
        return _with(decision, {"decision": answer or None})
    if answer not in ("", "accept"):
        raise InputError(f"The row has a correction, but says {answer}. Empty one of the two.")
    if ("?" in own and own != decision.form) or not (is_unicode or own.isascii()):
        raise InputError(
            f"The correction {quote(own)} may have lost letters when it was saved. Save the sheet "
            'as "Unicode Text" or "CSV UTF-8".'
        )
    # "keep" and "no" are lemmas too, which a row can have if it says accept.
    if not answer and len(own) > 1 and own.lower() in (*_ANSWERS, "ok"):
        raise InputError(f'{quote(own)} stands under "correction". If you mean that, add accept.')
    given = {column: cell for column, cell in decision.given.items() if column == decision.column}
    new = _new_arc(decision, own) if decision.column not in given else _new_cell(decision, own)
    try:
        return _with(decision, {"decision": "change", "together": [], "given": given, **new})
    except msgspec.ValidationError:
        raise InputError(f"{quote(own)} cannot stand in a cell.") from None


def _with(decision: Decision, fields: dict[str, object]) -> Decision:
    return msgspec.convert(msgspec.to_builtins(decision) | fields, Decision)


def _is_edited(decision: Decision, row: dict[str, str], is_unicode: bool) -> bool:
    """Someone who types over the suggestion means their own value, and must not get ours."""

    def is_readable(value: str) -> bool:
        return (is_unicode or value.isascii()) and "?" not in row.get("suggested", "")

    others = [each.value for each in decision.together if is_readable(each.value)]
    if "together" in row and not all(from_text(as_text(v)) in row["together"] for v in others):
        return True
    if (shown := row.get("suggested")) is None:
        return False
    if revision := decision.revision:
        pattern = rf"'?{re.escape(revision.deprel)} of .* \({revision.head}\)"
        return is_readable(revision.deprel) and not re.fullmatch(pattern, shown)
    value = decision.correction.value if decision.correction else ""
    # A spreadsheet may keep or drop an apostrophe at the start of a cell.
    is_same = shown.lstrip("'") == as_text(value).lstrip("'")
    return not is_same and is_readable(value) and not _MAY_BE_REWRITTEN(value)


def _new_arc(decision: Decision, own: str) -> dict[str, object]:
    labels = decision.deprel, decision.revision.deprel if decision.revision else ""
    if not (match := _ARC(own)) or own in (label.partition(":")[2] for label in labels):
        raise InputError(
            f"{quote(own)} is no arc. Write a whole label, or a head too: 4:acl:relcl."
        )
    return {"revision": {"head": int(match[1] or decision.head), "deprel": match[2] or labels[0]}}


def _new_cell(decision: Decision, own: str) -> dict[str, object]:
    column, [given] = (
        decision.column,
        (v for k, v in decision.given.items() if k == decision.column),
    )
    suggested = decision.correction.value if decision.correction else given
    if (column != "lemma" and " " in own) or (
        column == "upos" and suggested in UPOS and own not in UPOS
    ):
        raise InputError(f"{quote(own)} cannot stand in {column.upper()}.")
    if column == "feats" and own != "_":
        undisputed = {
            name for name, _ in features_of(given).items() & features_of(suggested).items()
        }
        if undisputed and undisputed.isdisjoint(features_of(own)):
            raise InputError(f"{quote(own)} would drop the other features. Write the whole cell.")
    return {"correction": {"value": own}}
