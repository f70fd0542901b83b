"""The scoring methods that treeproof has."""

from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.counts.method import COUNTS
from treeproof.methods.method import Method, Model

# The best comes first: a grammar's default method is the first one that it has a model for.
REGISTERED: tuple[Method[Model], ...] = (
    CONTRAST,
    COUNTS,
)

# By each name that `--method` takes.
METHODS = {name: method for method in REGISTERED for name in method.names}
DEFAULT_METHOD = REGISTERED[0].names[0]
# Every grammar can score with this one.
FALLBACK_METHOD = COUNTS.names[0]
