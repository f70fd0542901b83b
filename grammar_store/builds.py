"""Building a grammar into the store, for the worker and for the command line alike."""

from collections.abc import Iterable

from grammar_store.errors import NotFoundError
from grammar_store.grammars import GrammarStore, Json
from treeproof.formats.sentence import Batch
from treeproof.scoring.contrast.model import MIN_WORDS
from treeproof.scoring.grammar import GrammarVersion, learn, version_of, why_wall
from treeproof.scoring.options import Progress, Settings, check_name
from treeproof.scoring.profiles import Sample, refit
from treeproof.scoring.treebank import Treebank

# The share of a build's progress at which reading ends, and at which storing begins.
READ, LEARNED = 0.1, 0.95
# A job's result stays in Redis for days. `skipped` has the full count.
_MOST_PROBLEMS = 1000


def build(
    store: GrammarStore, name: str, batches: Iterable[Batch], settings: Settings, progress: Progress
) -> Json:
    """Make this treebank's grammar the active version. If anything fails, nothing has changed."""
    check_name(name)
    treebank = Treebank.gather(batches)
    version = version_of(treebank, settings)
    existed = store.is_whole(name, version)
    inherited = _profiles_to_inherit(store, name, version)
    if existed:
        if inherited:
            data = store.fetch(name, store.manifest(name, version))
            _refit(store, name, GrammarVersion.unpack(data), inherited)
        store.activate(name, version)
    else:
        grammar = learn(
            treebank, settings, lambda stage, done: progress(stage, READ + (LEARNED - READ) * done)
        )
        progress("storing", LEARNED)
        _refit(store, name, grammar, inherited)
        store.publish(name, grammar.describe(), grammar.pack())
    warnings = list(treebank.warnings)
    if settings.contrast and treebank.words < MIN_WORDS:
        warnings.append(why_wall(settings, treebank.words))
    return {
        "name": name,
        "version": version,
        "existed": existed,
        "sentences": len(treebank.trees),
        "words": treebank.words,
        "skipped": len(treebank.problems),
        "problems": [p.to_json(with_file=True) for p in treebank.problems[:_MOST_PROBLEMS]],
        "warnings": [warning.to_json(with_file=True) for warning in warnings],
        "profiles": list(inherited),
    }


def _profiles_to_inherit(store: GrammarStore, name: str, version: str) -> dict[str, Sample]:
    """Those of the active version, unless that is the one being built."""
    try:
        active = store.manifest(name).description["version"]
    except NotFoundError:
        return {}
    found = store.profiles.with_samples(name, active) if active != version else []
    return {profile.name: sample for profile, sample in found}


def _refit(
    store: GrammarStore, name: str, grammar: GrammarVersion, samples: dict[str, Sample]
) -> None:
    """Before the version is active, so that no request finds its profile missing."""
    for profile, sample in samples.items():
        store.profiles.put(name, grammar.version, refit(profile, grammar, sample), sample)
