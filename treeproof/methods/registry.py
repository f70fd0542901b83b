"""The scoring methods that treeproof has."""

from pkgutil import resolve_name

from treeproof.methods.counts.method import COUNTS
from treeproof.methods.method import Method, Model

# The first is the default.
REGISTERED: tuple[Method[Model], ...] = (
    resolve_name("treeproof.methods.contrast.method:CONTRAST"),
    resolve_name("treeproof.methods.counts.method:COUNTS"),
)

# By each name that `--method` takes.
METHODS = {name: method for method in REGISTERED for name in method.names}
DEFAULT_METHOD = REGISTERED[0].names[0]
# A grammar that lacks the chosen method's model scores with this one, which every grammar has.
FALLBACK_METHOD = COUNTS.names[0]
