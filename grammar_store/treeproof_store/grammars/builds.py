"""Building a grammar into the store, for the worker and for the command line alike."""

from collections.abc import Callable, Iterable
from functools import cache

from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn, size_warnings, version_of
from treeproof.grammar.profiles import obstacle, refit
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.methods.encoder import report
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof.progress import Progress
from treeproof.trees.treebank import Treebank
from treeproof_store.errors import NotFoundError
from treeproof_store.grammars.gate import Gate
from treeproof_store.grammars.store import GrammarStore

# The share of a build's progress at which reading ends, and at which storing begins.
READ, LEARNED = 0.1, 0.95
# A job's result stays in Redis for days. `skipped` has the full count.
_MOST_PROBLEMS = 1000


def build(
    store: GrammarStore,
    name: str,
    batches: Iterable[Batch] | Treebank,
    settings: Settings,
    progress: Progress,
    *,
    gate: Gate | None = None,
    before_storing: Callable[[str], None] = lambda version: None,
    activate: bool = True,
) -> Json:
    """Make this treebank's grammar the active version. If anything fails, nothing has changed.

    A version that the gate refuses is stored, but not activated. So is any without `activate`.
    """
    check_name(name)
    treebank = batches if isinstance(batches, Treebank) else gather_treebank(batches)
    if settings.encoder:
        progress("fetching the encoder", READ)
    version = version_of(treebank, settings)
    existed = store.is_whole(name, version)
    warnings = list(treebank.warnings)

    def learning(stage: str, done: float) -> None:
        progress(stage, READ + (LEARNED - READ) * done)

    @cache
    def grammar() -> GrammarVersion:
        if existed:
            return store.load(name, version)
        return learn(treebank, settings, learning)

    if not existed:
        grammar()
    previous, outcome = next(iter(store.history(name)), None), None
    if gate and previous not in (None, version):
        progress("gating", LEARNED)
        outcome = gate.compare(grammar(), store.load(name, previous))
    passed = activate and (not outcome or outcome["passed"])
    progress("storing", LEARNED)
    before_storing(version)
    # A version that the gate refused gets the profiles too, since it may be activated by hand.
    refitted = inherit_profiles(store, name, version, grammar)
    if not existed:
        store.publish(name, grammar(), activate=passed)
    elif passed:
        store.activate(name, version)
    encoder = store.manifest(name, version).description.get("encoder_summary")
    warnings += size_warnings(settings, treebank.words) + report.warnings(encoder)
    warnings += [
        Remark(
            f'Profile "{profile}" is kept, but does not fit this version: {cause}',
            code="unfit_profile",
        )
        for profile, cause in refitted.items()
        if cause
    ]
    return {
        "name": name,
        "version": version,
        "existed": existed,
        "active": passed,
        "previous": previous,
        "gate": outcome,
        "sentences": len(treebank.trees),
        "words": treebank.words,
        "skipped": len(treebank.problems),
        "problems": [p.to_json(with_file=True) for p in treebank.problems[:_MOST_PROBLEMS]],
        "warnings": [warning.to_json(with_file=True) for warning in warnings],
        "profiles": [profile for profile, cause in refitted.items() if not cause],
        **({"encoder_summary": encoder} if encoder else {}),
    }


def inherit_profiles(
    store: GrammarStore, name: str, version: str, load: Callable[[], GrammarVersion]
) -> dict[str, str | None]:
    """Fit the active version's profiles to a new version. Return why each does not fit, or None.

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
