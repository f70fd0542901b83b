"""The `encoder` extra. Nothing imports PyTorch until `require_extra` has passed."""

from importlib.util import find_spec

from treeproof.errors import MissingExtraError


def require_extra(alternative: str = "") -> None:
    if not all(map(find_spec, ("torch", "transformers"))):
        raise MissingExtraError(
            "An encoder needs PyTorch and transformers. Install treeproof with its extra "
            f"`encoder` (pip install '.[encoder]'){alternative}."
        )
