"""Learning a version of a grammar from a treebank, one part after another."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

import msgspec

from treeproof.errors import Remark
from treeproof.formats import container
from treeproof.grammar.parts import KINDS, recipes
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.method import Method, Model
from treeproof.methods.part import Stage
from treeproof.methods.registry import FALLBACK_METHOD, REGISTERED
from treeproof.methods.settings import Settings
from treeproof.progress import Progress, no_progress
from treeproof.trees.scheme import Scheme
from treeproof.trees.treebank import Treebank


def version_of(treebank: Treebank, settings: Settings, effort: float = 1.0) -> str:
    """Return the id of the grammar that `learn` would give, at the cost of a hash."""
    settings = _with_pos_chosen(settings, treebank)
    content = (container.FORMAT, *recipes(settings)), effort, settings.for_id(), treebank.digest
    return hashlib.sha256(msgspec.json.encode(content)).hexdigest()[:8]


def learn(
    treebank: Treebank, settings: Settings, progress: Progress = no_progress, effort: float = 1.0
) -> GrammarVersion:
    """Build each part that the settings ask for. `effort` scales the time spent on training."""
    settings, trees, words = _with_pos_chosen(settings, treebank), treebank.trees, treebank.words
    kinds = [kind for kind in KINDS if kind.is_wanted(settings) and words >= kind.fewest_words]
    stages = [kind.stage(settings) for kind in kinds]
    parts = {
        kind.part: kind.build(trees, settings, _begin_stage(stages, number, progress), effort)
        for number, kind in enumerate(kinds)
    }
    version, scheme = version_of(treebank, settings, effort), Scheme.of(trees, settings.pos)
    return GrammarVersion(version, settings, len(trees), words, scheme, parts)


def size_warnings(settings: Settings, words: int) -> list[Remark]:
    """Warn of each model that the settings ask for, but that needs a larger treebank."""
    wanted = [method for method in REGISTERED if method.is_wanted(settings)]
    return [missing_model(each, settings, words) for each in wanted if words < each.fewest_words]


def missing_model(method: Method[Model], settings: Settings, words: int) -> Remark:
    """Return the warning for a grammar that has no model for this method."""
    if not method.is_wanted(settings):
        cause = f"was left out of this grammar (--no-{method.setting})"
    elif words < method.fewest_words:
        cause = f"needs {method.fewest_words:,} words to learn from, and the treebank has {words:,}"
    else:
        cause = "is newer than this grammar, which must be built again to get it"
    return Remark(
        f"The {method.part} model {cause}. Scoring falls back to {FALLBACK_METHOD}, which gives no "
        "probabilities and no repairs."
    )


def _with_pos_chosen(settings: Settings, treebank: Treebank) -> Settings:
    return replace(settings, pos=treebank.pos_column()) if settings.pos == "auto" else settings


def _begin_stage(
    stages: list[Stage | None], number: int, progress: Progress
) -> Callable[[float], None]:
    """Return a function that reports a share of this stage as a share of the whole build."""
    costs = [stage.cost if stage else 0.0 for stage in stages]

    def report(done: float) -> None:
        if stage := stages[number]:
            progress(stage.name, (sum(costs[:number]) + stage.cost * done) / sum(costs))

    report(0.0)
    return report
