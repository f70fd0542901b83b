"""Grammars that a command learns on the spot, and keeps in the user's cache."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from treeproof.compute.process_pool import in_order
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar import cross_validation
from treeproof.grammar.learning import learn, version_of
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof.trees.treebank import Treebank
from treeproof_service.cli.inputs.files import Reading
from treeproof_service.cli.terminal import progress_bar, say, warn
from treeproof_service.config import Config
from treeproof_store.grammars.disk_cache import DiskCache

_LEARNING = "learning from the input"


def from_treebank(source: Reading, settings: Settings, wanted: Sequence[Options]) -> list[Scorer]:
    with progress_bar() as progress:
        progress("reading the treebank", 0.0)
        treebank = gather_treebank(replace(source, strict=False).batches())
        grammar = _cached(treebank, settings, source.config, progress)
    for warning in treebank.warnings:
        warn(warning)
    name = Path(source.inputs[0].name).name.partition(".")[0].strip("<>") or "treebank"
    return [GrammarScorer(name, grammar, each) for each in wanted]


def from_input(
    parse: Reading, settings: Settings, wanted: Sequence[Options], jobs: int
) -> list[Scorer]:
    with progress_bar() as progress:
        sample = cross_validation.sample(parse.preview(progress, "sampling the input"))
        say(f"No grammar was named: learning from {sample.words:,} words of the input itself.")
        if settings.pos == "auto":
            settings = replace(settings, pos=sample.pos_column())
        folds, effort = cross_validation.folds(sample), cross_validation.EFFORT
        grammars = learn_folds(parse.config, jobs, folds, settings, effort, progress)
    return [cross_validation.CrossValidatedScorer(sample, grammars, each) for each in wanted]


def learn_folds(
    config: Config,
    jobs: int,
    folds: Sequence[Treebank],
    settings: Settings,
    effort: float,
    progress: Progress,
) -> list[GrammarVersion]:
    def learn_fold(fold: int) -> bytes:
        def report(stage: str, done: float) -> None:
            if jobs == 1:  # The bar is this process's alone.
                progress(_LEARNING, (fold + done) / len(folds))

        return _cached(folds[fold], settings, config, report, effort).pack()

    grammars: list[GrammarVersion] = []
    progress(_LEARNING, 0.0)
    for packed in in_order(learn_fold, range(len(folds)), min(jobs, len(folds))):
        grammars.append(GrammarVersion.unpack(packed))
        progress(_LEARNING, len(grammars) / len(folds))
    return grammars


def _cached(
    treebank: Treebank, settings: Settings, config: Config, progress: Progress, effort: float = 1.0
) -> GrammarVersion:
    disk_cache = DiskCache(config.cache_dir / "learned", config.cache_bytes)
    grammar = disk_cache.open(version_of(treebank, settings, effort))
    if not grammar:
        grammar = learn(treebank, settings, progress, effort)
        disk_cache.put(grammar.version, grammar)
    return grammar
