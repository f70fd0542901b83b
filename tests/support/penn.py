"""Penn trees for tests: read, drawn at random, and compared."""

import msgspec
from hypothesis import strategies as st

from treeproof.consistency.reading import read_trees
from treeproof.consistency.report import find_groups
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import Remark
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import Text
from treeproof.formats.penn.brackets import read_penn


def read(text, longest=1000):
    """The trees, the problems and the warnings."""
    warnings, content = [], text.encode() if isinstance(text, str) else text
    items = [*read_penn(Text(iter([content])), None, longest, warnings)]
    problems = [item for item in items if isinstance(item, Remark)]
    return [item for item in items if item not in problems], problems, warnings


def report(*files, tables=None, **settings):
    """As JSON, for files of either kind that are named a, b and so on."""
    uploads = [Upload([text.encode()], "abcdef"[n]) for n, text in enumerate(files)]
    found = find_groups(read_trees(uploads, 1000), ConsistencySettings(**settings), tables)
    return msgspec.to_builtins(found)


def reported(*files, **settings):
    """The check and the text of each nucleus."""
    groups = report(*files, **settings)["groups"]
    return sorted((group["check"], n["text"]) for group in groups for n in group["nuclei"])


_LEAVES = st.sampled_from(
    ["(NN a)", "(NN b)", "(VB a)", "(IN c)", "(, ,)", "(POS 's)", "(X b)", "(-NONE- *T*-1)"]
)
_LABELS = st.sampled_from(["NP", "NP-SBJ-1", "NP-TMP=2", "VP", "S", "PP", "NML", "SBAR", "X"])


def _phrases(children):
    return st.builds(
        lambda label, parts: f"({label} {' '.join(parts)})",
        _LABELS,
        st.lists(children, min_size=1, max_size=3),
    )


bracketed = _phrases(st.recursive(_LEAVES, _phrases, max_leaves=10))
