"""Learning grammars that are not stored, with a cache in the user's folder. It needs no Redis."""

from collections.abc import Sequence
from functools import partial

from treeproof.compute.process_pool import in_order
from treeproof.grammar.learning import learn, learn_sequentially, version_of
from treeproof.grammar.version import GrammarVersion
from treeproof.grammar.warm_up import compiling_ahead
from treeproof.methods.settings import Settings
from treeproof.progress import Progress, no_progress
from treeproof.trees.treebank import Treebank
from treeproof_service.config import Config
from treeproof_store.grammars.disk_cache import DiskCache

_STAGE = "learning from the input"


def learn_folds(
    config: Config,
    processes: int,
    folds: Sequence[Treebank],
    settings: Settings,
    effort: float,
    progress: Progress,
) -> list[GrammarVersion]:
    """Learn a grammar from each fold, in up to `processes` processes at once."""
    progress(_STAGE, 0.0)
    # An encoder's training uses every core by itself.
    if processes == 1 or settings.encoder:
        cached = partial(learn_cached, config=config)
        return learn_sequentially(folds, settings, effort, progress, _STAGE, cached)

    def learn_fold(fold: int) -> bytes:
        return learn_cached(folds[fold], settings, no_progress, effort, config=config).pack()

    grammars: list[GrammarVersion] = []
    with compiling_ahead(settings, progress):
        for packed in in_order(learn_fold, range(len(folds)), min(processes, len(folds))):
            grammars.append(GrammarVersion.unpack(packed))
            progress(_STAGE, len(grammars) / len(folds))
    return grammars


def learn_cached(
    treebank: Treebank,
    settings: Settings,
    progress: Progress,
    effort: float = 1.0,
    *,
    config: Config,
) -> GrammarVersion:
    disk_cache = DiskCache(config.cache_dir / "learned", config.cache_bytes)
    grammar = disk_cache.open(version_of(treebank, settings, effort))
    if not grammar:
        with compiling_ahead(settings, progress):
            grammar = learn(treebank, settings, progress, effort)
        disk_cache.put(grammar.version, grammar)
    return grammar
