"""Building a grammar into the store, for the worker and for the command line alike."""

from collections.abc import Callable, Iterable
from functools import partial

from grammar_store.errors import NotFoundError
from grammar_store.grammars import GrammarStore
from treeproof.errors import Remark
from treeproof.formats.sentence import Batch
from treeproof.json_objects import Json
from treeproof.scoring.contrast.model import MIN_WORDS
from treeproof.scoring.grammar import GrammarVersion, learn, version_of, why_wall
from treeproof.scoring.options import Progress, Settings, check_name
from treeproof.scoring.profiles import obstacle, refit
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
    warnings = list(treebank.warnings)
    if existed:
        fetch = partial(store.fetch, name, store.manifest(name, version))
        refitted = inherit_profiles(store, name, version, lambda: GrammarVersion.unpack(fetch()))
        store.activate(name, version)
    else:
        grammar = learn(
            treebank, settings, lambda stage, done: progress(stage, READ + (LEARNED - READ) * done)
        )
        progress("storing", LEARNED)
        refitted = inherit_profiles(store, name, version, lambda: grammar)
        store.publish(name, grammar.describe(), grammar.pack())
    if settings.contrast and treebank.words < MIN_WORDS:
        warnings.append(why_wall(settings, treebank.words))
    warnings += [
        Remark(f'Profile "{profile}" is kept, but does not fit this version: {cause}')
        for profile, cause in refitted.items()
        if cause
    ]
    return {
        "name": name,
        "version": version,
        "existed": existed,
        "sentences": len(treebank.trees),
        "words": treebank.words,
        "skipped": len(treebank.problems),
        "problems": [p.to_json(with_file=True) for p in treebank.problems[:_MOST_PROBLEMS]],
        "warnings": [warning.to_json(with_file=True) for warning in warnings],
        "profiles": [profile for profile, cause in refitted.items() if not cause],
    }


def inherit_profiles(
    store: GrammarStore, name: str, version: str, load: Callable[[], GrammarVersion]
) -> dict[str, str | None]:
    """Fit the active version's profiles to one that lacks them, and give any obstacle to each.

    This comes before the version is active, so that no request finds its profile missing.
    """
    try:
        active = store.manifest(name).description["version"]
    except NotFoundError:
        return {}
    own = {profile.name for profile in store.profiles.of_version(name, version)}
    samples = {p.name: s for p, s in store.profiles.with_samples(name, active) if p.name not in own}
    if not samples:
        return {}
    grammar = load()
    for profile, sample in samples.items():
        store.profiles.put(name, version, refit(profile, grammar, sample), sample)
    return {profile: obstacle(grammar, sample) for profile, sample in samples.items()}
