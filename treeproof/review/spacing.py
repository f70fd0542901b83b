"""Where a sentence has no space between its words, so that the page can show its own text."""

import re

from treeproof.review.stored.sentences import StoredSentence

_TEXT = re.compile(r"#\s*text\s*=\s*(.*)").match


def words_without_space(sentence: StoredSentence) -> set[int]:
    """Go by the comment `text` if the tokens spell it. Many parsers leave out `SpaceAfter=No`."""
    for comment in sentence.comments:
        if (text := _TEXT(comment)) and (found := _in_text(sentence, text[1])) is not None:
            return found
    marked = (id for id, misc in enumerate(sentence.tree.misc, 1) if "SpaceAfter=No" in misc)
    return {*marked, *sentence.joined}


def _in_text(sentence: StoredSentence, text: str) -> set[int] | None:
    joined = set()
    for id, form in sentence.tokens().items():
        if not (text := text.lstrip()).startswith(form):
            return None
        if form and (text := text[len(form) :]) and not text[0].isspace():
            joined.add(id)
    return None if text.strip() else joined
