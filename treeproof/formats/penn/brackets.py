"""Penn brackets: reading trees, however they are laid out, and writing them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from sys import intern
from typing import NamedTuple

from treeproof.errors import InputError, Remark, quote
from treeproof.formats import masking
from treeproof.formats.decoding import Text, lines_in, stray_byte
from treeproof.formats.penn.historical import looks_historical, modernised, overt_words
from treeproof.formats.penn.nodes import EMPTY, Node, unescaped
from treeproof.formats.penn.tree_starts import Block, blocks

DEEPEST = 500

# Only ASCII whitespace divides tokens. A word and its tag are one token, which halves the loop.
_TOKENS = re.compile(r"\(\s*([^\s()]*)(?:\s+([^\s()]+)\s*\))?|([^\s(])", re.ASCII).findall
_STRAY_WORD = re.compile(r"\(\s*([^\s()]*)\s+([^\s()]+)\s+[^\s)]|\)\s*([^\s()]+)", re.ASCII).search
_PHRASE = r"(\(\s*+[^\s()]*+\s*+){1,501}\( ?[^\s()]++( +[^\s()]++)+\s*\)"
_IS_PHRASE = re.compile(_PHRASE, re.ASCII).match
_OPENS_A_LINE = re.compile(rf"(?m)^\ufeff?[ \t]*([^#\s()]+[ \t]+)?{_PHRASE}", re.ASCII).search
_OUTSIDE = "Words stand outside the tree's brackets. Does a closing bracket come too early?"


class PennTree(NamedTuple):
    root: Node
    # The words without traces, and with escapes undone, such as "(" for -LRB-.
    words: list[str]
    line: int
    # The tree's text with normalised spacing, which is cheaper to compare than its nodes.
    brackets: str
    sent_id: str | None = None


def looks_like_penn(start: str) -> bool:
    return bool(_OPENS_A_LINE(start.replace("\r", "\n")))


def read_penn(
    text: Text, file: str | None, longest_sentence: int, warnings: list[Remark]
) -> Iterator[PennTree | Remark]:
    """Yield each tree, or a problem in place of a broken one."""
    warnings += [Remark(warning, file=file, code="other_encoding") for warning in text.warnings]
    lines = lines_in(text.blocks(), text.newline)
    passed_over: list[int] = []
    is_masked, is_historical = False, bool(looks_historical(text.start))
    for block in blocks(lines, passed_over):
        for item in filter(None, _trees(block, longest_sentence, is_historical)):
            if isinstance(item, PennTree) and not is_masked and masking.needs_warning(item.words):
                is_masked = True
                warnings.append(replace(masking.WARNING, line=item.line, file=file))
            yield replace(item, file=file) if isinstance(item, Remark) else item
    if passed_over:
        more = f", here and on {len(passed_over) - 1:,} more lines" * (len(passed_over) > 1)
        message = f"Text outside the brackets was passed over{more}."
        warnings.append(Remark(message, passed_over[0], file, code="text_outside_trees"))


def write_penn(root: Node) -> str:
    """Write the tree on one line."""
    parts = []
    waiting: list[Node | None] = [root]
    while waiting:
        if (node := waiting.pop()) is None:
            parts.append(")")
        elif node.children:
            parts.append(f" ({node.label}")
            waiting += [None, *reversed(node.children)]
        else:
            parts.append(f" ({node.label} {node.word})")
    return "".join(parts)[1:]


def _trees(block: Block, longest: int, is_historical: bool) -> list[PennTree | Remark | None]:
    """A block is nearly always one tree. If it is broken, its parts do not count as trees."""
    text = "\n".join(block.lines)
    if block.balance < 0:
        return [_problem(f"{_brackets(-block.balance)} too many in this tree.", text, block.line)]
    whole = _tree(text, block.line, longest, is_historical)
    if not isinstance(whole, Remark):
        return [whole]
    parts = [(part, line) for part, line in block.parts() if not part.startswith("#")]
    if len(parts) > 1 and not all(_IS_PHRASE(part) for part, _ in parts):
        return [_problem(_OUTSIDE, text, block.line)]
    return [_tree(part, line, longest, is_historical) for part, line in parts]


def _tree(text: str, line: int, longest: int, is_historical: bool) -> PennTree | Remark | None:
    """Return None for a tree that holds only a code, such as a page number."""
    try:
        (root, words), sent_id = _parse(text), None
    except InputError as error:
        return _problem(error.message, text, line)
    brackets = text
    if is_historical:
        kept, sent_id = modernised(root)
        if not kept:
            return None
        root, words, brackets = kept, overt_words(kept), write_penn(kept)
    if len(words) > longest:
        message = f"{len(words):,} words, past the limit of {longest:,} in a sentence."
        return _problem(message, text, line)
    words = [intern(unescaped(word)) for word in words]
    return PennTree(root, words, line, _unspaced(brackets), sent_id)


def _problem(message: str, text: str, line: int) -> Remark:
    last = line + text.count("\n")
    return Remark(
        message + f" All up to line {last} is skipped." * (last > line),
        line,
        code="skipped_sentence",
    )


def _parse(text: str) -> tuple[Node, list[str]]:
    if not text.isascii() and (byte := stray_byte(text)) is not None:
        raise InputError(f"The byte 0x{byte:02X} is not UTF-8. Correct the word that has it.")
    children: list[Node] = []
    above: list[tuple[str, list[Node]]] = []
    words = []
    for label, word, other in _TOKENS(text):
        if word:
            children.append(Node(intern(label), (), word))
            if label != EMPTY:
                words.append(word)
            if not label:
                raise InputError(f"The word {quote(word)} has no tag. Write (TAG word).")
        elif not other:
            above.append((label, children))
            children = []
            if len(above) > DEEPEST:
                raise InputError(f"The tree is nested past the limit of {DEEPEST} levels.")
        elif other != ")":
            raise _stray_word(text)
        elif not children:
            what = f"The tag {quote(above[-1][0])} has no word under it" if above else "No tree"
            raise InputError(f"{what}. Write (TAG word), with -LRB- and -RRB- for brackets.")
        elif not above:
            raise InputError(_OUTSIDE)
        else:
            label, sisters = above.pop()
            sisters.append(Node(intern(label), tuple(children)))
            children = sisters
    if above:
        raise InputError(f"{_brackets(len(above))} missing in this tree.")
    if len(children) != 1 or not children[0].children:
        raise InputError(_OUTSIDE)
    return children[0], words


def _unspaced(text: str) -> str:
    for space in "\t\n\r\f\v":
        text = text.replace(space, " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace(" (", "(").replace("( ", "(").replace(" )", ")").strip()


def _stray_word(text: str) -> InputError:
    found = _STRAY_WORD(text)
    word = f"The word {quote(found[2] or found[3])}" if found else "A word"
    return InputError(
        f"{word} has no tag of its own. Write each as (TAG word), with no space in it."
    )


def _brackets(count: int) -> str:
    return "A closing bracket is" if count == 1 else f"{count:,} closing brackets are"
