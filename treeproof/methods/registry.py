"""The scoring methods that treeproof has."""

from pkgutil import resolve_name

from treeproof.methods.counts.method import COUNTS
from treeproof.methods.method import Method, Model
from treeproof.methods.settings import Settings

# The best comes first.
REGISTERED: tuple[Method[Model], ...] = (
    resolve_name("treeproof.methods.encoder.method:ENCODER"),
    resolve_name("treeproof.methods.contrast.method:CONTRAST"),
    resolve_name("treeproof.methods.counts.method:COUNTS"),
)

# By each name that `--method` takes.
METHODS = {name: method for method in REGISTERED for name in method.names}
# A grammar that lacks the chosen method's model scores with this one, which every grammar has.
FALLBACK_METHOD = COUNTS.names[0]


def default_method(settings: Settings) -> str:
    """Return the best method, but pass over the optional ones that the settings do not ask for."""
    return next(m.names[0] for m in REGISTERED if m.is_wanted(settings) or not m.is_optional())
