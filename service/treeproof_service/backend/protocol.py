"""What a backend must provide.

A backend prints nothing. It reports through the `progress` that it is given, and through the
`Corpus` that it reads. Every command imports this module, so it must import nothing slow.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from treeproof.audit.findings import Findings
from treeproof.audit.rules.blocks import UdapiBlocks
from treeproof.audit.settings import AuditSettings
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import Remark
from treeproof.formats.conll.reader import Upload
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof.projection.settings import ProjectionSettings

if TYPE_CHECKING:
    from treeproof.diagrams.stream import Diagrams


class UnsupportedOptionError(Exception):
    """This backend cannot honour an option that the other one can."""


class Corpus(Protocol):
    """The files that an operation reads.

    The local backend takes them as parsed batches, and the remote one sends them as uploads.
    """

    @property
    def names(self) -> Sequence[str]: ...

    @property
    def encoding(self) -> str | None: ...

    @property
    def strict(self) -> bool:
        """Whether one broken sentence is reason to refuse the whole corpus."""

    @property
    def second_opinions(self) -> Sequence["Corpus"]: ...

    def uploads(self, progress: Progress = ..., stage: str = ...) -> Iterator[Upload]:
        """Open the files in turn. Read each to its end before you ask for the next."""

    def batches(self, progress: Progress = ..., stage: str = ...) -> Iterator[Batch]:
        """Parse the files, and tell the user of each broken sentence when it is met."""

    def quiet_batches(self, progress: Progress = ..., stage: str = ...) -> Iterator[Batch]:
        """Parse the files, for a caller that reports the broken sentences at another time."""

    def report_problems(self, problems: Iterable[Remark]) -> None:
        """Tell the user of broken sentences, such as those that a server found in the uploads."""


class StoredGrammar(NamedTuple):
    name: str
    # None means the active version.
    version: str | None = None
    profile: str | None = None


class GateFiles(NamedTuple):
    """A held-out parse, on which a new version must do about as well as the active one."""

    parse: Corpus
    gold: Corpus
    method: str
    # How many points of average precision the new version may lose.
    tolerance: float


class TablesFile(NamedTuple):
    """A user's own head and argument tables, as TOML."""

    text: str
    name: str


class Projected(NamedTuple):
    summary: Json
    # Read this before the backend is closed.
    conllu: Iterable[bytes]


class GrammarOperations(Protocol):
    """The stored grammars. A `Json` result is what the operation's route answers.

    A `version` of None means the active one, except in `delete`.
    """

    def build(
        self,
        name: str,
        treebank: Corpus,
        settings: Settings,
        gate: GateFiles | None,
        progress: Progress,
    ) -> Json:
        """Learn and store a version, and make it the active one unless the gate refuses it."""

    def list(self) -> Json: ...

    def show(self, name: str, version: str | None = None) -> Json: ...

    def activate(self, name: str, version: str) -> Json: ...

    def roll_back(self, name: str) -> Json: ...

    def delete(self, name: str, version: str | None = None) -> None:
        """Delete one version or, if none is given, the whole grammar."""

    def collect(self, name: str, keep: int, *, dry_run: bool = False) -> Json:
        """Delete old versions. The `keep` that were active last stay."""

    def export(self, name: str, version: str | None = None) -> bytes: ...

    def import_(self, name: str, data: bytes) -> Json: ...

    def calibrate(
        self,
        name: str,
        version: str | None,
        profile: str,
        parse: Sequence[Sentence],
        gold: Sequence[Sentence],
        confidence_key: str | None,
    ) -> Json:
        """Fit a profile to a parser's sentences, and store it. With no `gold`, estimate it."""

    def delete_profile(self, name: str, version: str | None, profile: str) -> None: ...

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        """Look up how often something occurs in the treebank. `kind` is one of `COUNT_KINDS`."""

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        """Return a scorer that keeps to one version, even if another becomes active."""


class JobOperations(Protocol):
    """The jobs on the workers' queue. A `Json` result is what the operation's route answers."""

    def submit_scoring(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        options: Options,
        format_: str,
        progress: Progress,
    ) -> Json: ...

    def submit_parsing(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        method: str | None,
        format_: str,
        progress: Progress,
    ) -> Json: ...

    def list(self, state: str | None, limit: int) -> Json: ...

    def get(self, job_id: str) -> Json: ...

    def cancel(self, job_id: str) -> Json:
        """Stop a job, or delete the output of one that has ended."""

    def download(self, job_id: str) -> Iterable[bytes]:
        """Return the whole output of a job that has finished."""

    def needs_worker(self) -> bool:
        """Whether the user must start a worker before any job can run."""


class Backend(Protocol):
    """Every operation that a command can run either in its own process or on a server."""

    @property
    def grammars(self) -> GrammarOperations: ...

    @property
    def jobs(self) -> JobOperations: ...

    def audit(
        self,
        treebank: Corpus,
        settings: AuditSettings,
        progress: Progress,
        blocks: Sequence[UdapiBlocks] = (),
    ) -> Findings: ...

    def find_inconsistencies(
        self,
        treebank: Corpus,
        settings: ConsistencySettings,
        tables: TablesFile | None,
        progress: Progress,
    ) -> ConsistencyReport: ...

    def compare(
        self, first: Corpus, second: Corpus, schemes: tuple[str | None, str | None], top: int | None
    ) -> Json:
        """Compare two parses by their diagrams. A scheme that is None is detected."""

    def draw_diagrams(
        self,
        parse: Corpus,
        scheme: str | None,
        grammar: StoredGrammar | None,
        method: str | None,
        progress: Progress,
    ) -> "Diagrams":
        """With a grammar, the suspect words are marked.

        The work may be done only as the result is iterated over, so keep the backend open.
        """

    def project(
        self,
        files: Mapping[str, Upload],
        settings: ProjectionSettings,
        on_problems: Callable[[Sequence[Json]], None],
        progress: Progress,
    ) -> Projected:
        """Project the source's trees onto the target. `files` has each under its role.

        `on_problems` gets the broken sentences as soon as they are known, and may raise to stop.
        """
