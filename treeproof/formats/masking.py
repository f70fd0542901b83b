"""Noticing a file whose words have been replaced by underscores."""

from collections.abc import Sequence

from treeproof.errors import Remark
from treeproof.trees.tree import is_masked, is_masked_word

WARNING = Remark(
    "The text is masked: underscores stand in place of the words. Such sentences are judged by "
    "their tags alone. Restore the words for better results.",
    code="masked_text",
)
# An ordinary text may have a line or two of underscores.
_FEWEST_WORDS = 3


def needs_warning(forms: Sequence[str]) -> bool:
    return is_masked(forms) and sum(map(is_masked_word, forms)) >= _FEWEST_WORDS
