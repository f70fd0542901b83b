"""A trained encoder: what is stored, and what scores sentences."""

import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import msgspec
import numpy as np

from treeproof.compute.arrays import Bytes
from treeproof.compute.kernel import frozen
from treeproof.errors import LaterFormatError
from treeproof.formats.container import Arrays
from treeproof.json_objects import Json
from treeproof.methods.contrast.architecture import MEMBERS
from treeproof.methods.contrast.model import ContrastModel, batches
from treeproof.methods.encoder.architecture import FORMAT, VIEWS, Architecture, Pool, check
from treeproof.methods.encoder.base import BaseModel
from treeproof.methods.encoder.extra import require_extra
from treeproof.methods.encoder.summary import EncoderSummary
from treeproof.methods.method import Query
from treeproof.methods.parsing import Draft
from treeproof.methods.predictions import Predictions
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.methods.encoder.members import Members

_MOST_LOADED = 4
_LOADING = threading.Lock()


class Description(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    architecture: Architecture
    # None if the encoder did not help on held-out trees. Then no weights are kept.
    pool: Pool | None
    summary: EncoderSummary


class EncoderModel:
    """It opens without PyTorch, so that any machine can store, copy and describe its grammar."""

    def __init__(
        self, description: Json, arrays: Arrays, base: BaseModel | None, contrast: ContrastModel
    ) -> None:
        """Raise ValueError unless the arrays fit the description and the other two models."""
        if description["format"] > FORMAT:
            raise LaterFormatError("The encoder was stored by a later treeproof. Upgrade this one.")
        self._stored = stored = msgspec.convert(description, Description)
        shapes = {}
        if stored.pool:
            if not base:
                raise ValueError("its encoder lacks the base model")
            if stored.summary.checksum != base.layout.checksum:
                raise ValueError("its encoder was trained on other base weights than it has")
            if not any(stored.pool.weights[1:]):
                raise ValueError("its encoder gives no member any weight")
            shapes = stored.architecture.shapes(base, contrast.architecture)
        check(arrays, shapes)
        self.is_used = bool(stored.pool)
        self.description: Json = msgspec.to_builtins(stored)
        self.summary: Json = self.description["summary"]
        self.arrays = {name: frozen(array) for name, array in arrays.items()}
        self.architecture = stored.architecture
        self.labels, self.tags, self.label_depth = (
            contrast.labels,
            contrast.tags,
            contrast.label_depth,
        )
        self.base, self.contrast = base, contrast

    def predict(self, sentences: Sequence[Tree], query: Query) -> Predictions:
        """Score every word. The members are the contrast model's, and then the encoder's `VIEWS`.

        A sentence that the encoder cannot help with gets the contrast model's predictions.
        """
        query.check()
        is_read = np.array([self.is_used and is_legible(s) for s in sentences], bool)
        by_word = is_read.repeat([len(sentence) for sentence in sentences])
        members = len(MEMBERS) + len(VIEWS)
        predictions = Predictions.blank(len(by_word), query.alternatives, members)
        for wanted, predict in (True, self._pooled), (False, self._by_contrast):
            if own := [s for s, each in zip(sentences, is_read, strict=True) if each == wanted]:
                predictions.put(by_word == wanted, predict(own, query))
        return predictions

    @property
    def pos(self) -> str:
        return self.contrast.pos

    @property
    def attested(self) -> Bytes:
        return self.contrast.attested

    def draft(self, trees: Sequence[Tree]) -> Draft:
        if not (pool := self._stored.pool):
            return self.contrast.draft(trees)
        with _LOADING:
            members = _loaded(self)
        from treeproof.methods.encoder.draft import EncoderDraft

        return EncoderDraft(members, self.contrast, pool, trees)

    def unused(self) -> "EncoderModel":
        """Return only the record that it was tried."""
        description = self.description | {"pool": None, "summary": self.summary | {"weight": 0.0}}
        return EncoderModel(description, {}, None, self.contrast)

    def without_contrast(self) -> "EncoderModel":
        """Return a model for other languages, of which the contrast model knows nothing."""
        pool = self.description["pool"]
        description = self.description | {"pool": pool | {"weights": [0, *pool["weights"][1:]]}}
        return EncoderModel(description, self.arrays, self.base, self.contrast)

    def _pooled(self, sentences: Sequence[Tree], query: Query) -> Predictions:
        with _LOADING:
            members, pool = _loaded(self), self._stored.pool
        from treeproof.methods.encoder.pooling import decide

        assert pool
        words, done = sum(map(len, sentences)), 0
        predictions = Predictions.blank(words, query.alternatives, len(MEMBERS) + len(VIEWS))
        for batch in batches(sentences):
            rows = np.arange(done, done := done + sum(map(len, batch)))
            predictions.put(rows, decide(members.consult(batch, self.contrast), pool, query))
        return predictions

    def _by_contrast(self, sentences: Sequence[Tree], query: Query) -> Predictions:
        """Each of the contrast model's members stands in for one of the encoder's too."""
        predictions = self.contrast.predict(sentences, query)
        return predictions._replace(member_scores=np.tile(predictions.member_scores, 2))


# Each of these holds its own copy of the base's layers, with its adapters merged into them.
@lru_cache(_MOST_LOADED)
def _loaded(model: EncoderModel) -> "Members":
    require_extra()
    from treeproof.methods.encoder.members import Members

    assert model.base
    return Members(model.base, model.architecture, model.arrays)


def is_legible(sentence: Tree) -> bool:
    """Treebanks of licensed text have underscores in place of its words."""
    return 2 * sum(not form.strip("_") for form in sentence.forms) < len(sentence)
