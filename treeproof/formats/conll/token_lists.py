"""Converting to and from the TokenLists of the conllu library."""

from collections.abc import Iterable, Iterator, Mapping

import conllu
from conllu.exceptions import ParseException
from conllu.parser import DEFAULT_FIELD_PARSERS, parse_comment_line
from conllu.serializer import serialize_field

from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.layout import COLUMNS
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.tokens import Tokens, to_raw_sentences


def from_token_lists(token_lists: Iterable[conllu.TokenList]) -> Iterator[RawSentence]:
    return to_raw_sentences(map(_cells, token_lists))


def _cells(tokens: conllu.TokenList) -> Tokens:
    if isinstance(tokens, str) or not all(isinstance(token, Mapping) for token in tokens):
        raise TypeError(f"Expected a conllu TokenList, not {type(tokens).__name__}.")
    rows = [[serialize_field(token.get(name.lower())) for name in COLUMNS] for token in tokens]
    return getattr(tokens, "metadata", {}), rows


def to_token_list(editor: SentenceEditor) -> conllu.TokenList:
    """Build the tokens from our own cells, because conllu's parser misreads some files."""
    sentence = editor.sentence
    heads = dict(zip(sentence.offsets, enumerate(sentence.heads, 1), strict=True))
    tokens = []
    for offset in sentence.raw.offsets:
        cells = editor.cells(offset)
        if offset in heads:
            cells["ID"], cells["HEAD"] = map(str, heads[offset])
        tokens.append(conllu.Token({n.lower(): _parse(n.lower(), cells.get(n)) for n in COLUMNS}))
    comments = sentence.raw.comments.values()
    metadata = conllu.Metadata(pair for text in comments for pair in parse_comment_line(text))
    return conllu.TokenList(tokens, metadata)


def _parse(field: str, cell: str | None) -> object:
    cell = cell or "_"
    try:
        return DEFAULT_FIELD_PARSERS[field]([cell], 0) if field in DEFAULT_FIELD_PARSERS else cell
    except ParseException:
        return cell
