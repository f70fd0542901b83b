"""Learning a version of a grammar from a treebank, one part after another."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import msgspec

from treeproof.errors import Remark
from treeproof.formats import container
from treeproof.grammar.parts import KINDS, recipes
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.encoder import source
from treeproof.methods.encoder.method import TRAINING
from treeproof.methods.method import Method, Model
from treeproof.methods.part import Part, Stage
from treeproof.methods.registry import FALLBACK_METHOD, REGISTERED
from treeproof.methods.settings import Settings
from treeproof.progress import Progress, no_progress
from treeproof.trees.scheme import Scheme, check_size
from treeproof.trees.treebank import Treebank


def version_of(treebank: Treebank, settings: Settings, effort: float = 1.0) -> str:
    """Return the id of the grammar that `learn` would give, at the cost of a hash."""
    settings = settings.chosen_for(treebank)
    if settings.encoder:  # A name or a folder may come to hold other weights.
        settings = replace(settings, encoder=source.find(settings.encoder).checksum)
    content = (container.FORMAT, *recipes(settings)), effort, settings.to_json(), treebank.digest
    return hashlib.sha256(msgspec.json.encode(content)).hexdigest()[:8]


def learn(
    treebank: Treebank, settings: Settings, progress: Progress = no_progress, effort: float = 1.0
) -> GrammarVersion:
    """Build each part that the settings ask for. `effort` scales the time spent on training."""
    settings, trees, words = settings.chosen_for(treebank), treebank.trees, treebank.words
    scheme = Scheme.of(trees, settings.pos, settings.label_depth)
    check_size(scheme)
    kinds = [kind for kind in KINDS if kind.is_wanted(settings) and words >= kind.fewest_words]
    stages = [kind.stage(settings) for kind in kinds]
    version = version_of(treebank, settings, effort)
    parts: dict[str, Part] = {}
    for number, kind in enumerate(kinds):
        report = _begin_stage(stages, number, progress)
        parts[kind.part] = kind.build(trees, settings, report, effort, parts)
    stored = replace(settings, encoder=settings.encoder and source.name_of(settings.encoder))
    grammar = GrammarVersion(version, stored, len(trees), words, scheme, parts)
    return grammar if grammar.uses_encoder else grammar.without_encoder()


def learn_sequentially(
    treebanks: Sequence[Treebank],
    settings: Settings,
    effort: float,
    progress: Progress,
    stage: str = "learning",
    learn: Callable[[Treebank, Settings, Progress, float], GrammarVersion] = learn,
) -> list[GrammarVersion]:
    """Learn a grammar from each fold. Only an encoder's training is a stage of its own.

    The folds' scores go into one ranking, so either all of them use their encoder or none does.
    """

    def learned(number: int) -> GrammarVersion:
        def report(own_stage: str, done: float) -> None:
            progress(TRAINING if own_stage == TRAINING else stage, (number + done) / len(treebanks))

        return learn(treebanks[number], settings, report, effort)

    grammars = [learned(number) for number in range(len(treebanks))]
    if all(grammar.uses_encoder for grammar in grammars):
        return grammars
    return [grammar.without_encoder() for grammar in grammars]


def size_warnings(settings: Settings, words: int) -> list[Remark]:
    """Warn if a model that the settings ask for needs a larger treebank. One warning is enough."""
    wanted = [method for method in REGISTERED if method.is_wanted(settings)]
    lacking = [method for method in wanted if words < method.fewest_words]
    return [missing_model(method, settings, words) for method in lacking[-1:]]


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
        "probabilities and no repairs.",
        code="fallback_method",
    )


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
