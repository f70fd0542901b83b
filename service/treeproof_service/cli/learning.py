"""Scorers for a command that names no stored grammar. These are always learned locally."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar import cross_validation
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.encoder import report
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof_service.backend.local.learning import learn_cached, learn_folds
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.terminal import progress_bar, say, warn


def from_treebank(
    source: FileCorpus, settings: Settings, wanted: Sequence[Options]
) -> list[Scorer]:
    with progress_bar() as progress:
        progress("reading the treebank", 0.0)
        treebank = gather_treebank(replace(source, strict=False).batches())
        grammar = learn_cached(treebank, settings, progress, config=source.config)
    for warning in treebank.warnings:
        warn(warning)
    if summary := grammar.encoder_summary:
        say(report.accuracy(summary))
    name = Path(source.inputs[0].name).name.partition(".")[0].strip("<>") or "treebank"
    return [GrammarScorer(name, grammar, each) for each in wanted]


def from_input(
    parse: FileCorpus, settings: Settings, wanted: Sequence[Options], processes: int
) -> list[Scorer]:
    """Cross-validate on a sample of the input, so no model scores what it learned from."""
    with progress_bar() as progress:
        sample = cross_validation.sample(parse.quiet_batches(progress, "sampling the input"))
        say(f"No grammar was named: learning from {sample.words:,} words of the input itself.")
        settings = settings.chosen_for(sample)
        folds, effort = cross_validation.folds(sample), cross_validation.EFFORT
        grammars = learn_folds(parse.config, processes, folds, settings, effort, progress)
    return [cross_validation.CrossValidatedScorer(sample, grammars, each) for each in wanted]
