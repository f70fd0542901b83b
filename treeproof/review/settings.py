"""The choices that users have when they start a review."""

from dataclasses import asdict, dataclass, field

from treeproof.audit.settings import AuditSettings
from treeproof.errors import InputError, quote
from treeproof.formats.conll.sentence import Heads
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.names import check_name

MODES = ("check", "audit", "consistency", "sample", "parse")
ALTERNATIVES_SHOWN = 3
SAMPLE_WORDS = range(1, 100_001)


@dataclass(frozen=True, kw_only=True)
class ReviewSettings:
    mode: str
    # The name of a stored grammar. Without one, a review uses an uploaded treebank or only its own
    # files.
    grammar: str | None = None
    version: str | None = None
    profile: str | None = None
    # How many words the queue has. By default it has all that are suspect enough.
    top: int | None = None
    # About how many words a sample has, and the seed with which it is drawn.
    words: int = 2000
    seed: int = 0
    # Whether two files are two annotations of one text. With None, their sentences decide.
    annotators: bool | None = None
    audit: AuditSettings = field(default_factory=AuditSettings)

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise InputError(f"Unknown mode {quote(self.mode)}. Choose from {', '.join(MODES)}.")
        if self.grammar is None and (self.version or self.profile):
            raise InputError("A version or a profile belongs to a grammar. Add ?grammar=NAME.")
        if self.grammar is not None:
            check_name(self.grammar)
            if not self.is_scored:
                raise InputError(f"Mode {self.mode} goes by the files alone. Name no grammar.")
        if self.mode != "audit" and (self.audit.rules or self.audit.ignore):
            raise InputError("Rules and ignored columns go with mode audit. Leave them out.")
        if self.mode != "audit" and (self.audit.mute or self.audit.threshold is not None):
            raise InputError("A threshold and muted rules go with mode audit. Leave them out.")
        if self.mode == "consistency" and self.audit.columns:
            raise InputError("Mode consistency compares arcs and tags. Name no columns.")
        if self.mode == "parse" and self.profile:
            raise InputError("A profile describes another parser, and mode parse takes none.")
        if self.annotators and self.mode != "consistency":
            raise InputError("Annotators are compared in mode consistency. Choose that mode.")
        if self.audit.encoder and (self.grammar or self.mode == "consistency"):
            raise InputError(
                "An encoder goes with an audit, or with a treebank to learn from. A stored grammar "
                "brings its own."
            )

    def to_json(self) -> Json:
        return asdict(self) | {"audit": self.audit.to_json()}

    @classmethod
    def from_json(cls, json: Json) -> "ReviewSettings":
        others = {key: value for key, value in json.items() if key != "audit"}
        return cls(audit=AuditSettings(**json["audit"]), **others)

    @property
    def is_scored(self) -> bool:
        """Whether this mode needs a grammar."""
        return self.mode in ("check", "sample", "parse")

    @property
    def heads(self) -> Heads:
        return "optional" if self.mode == "parse" else "required"

    @property
    def options(self) -> Options:
        return Options(
            profile=self.profile,
            alternatives=ALTERNATIVES_SHOWN,
            groups=self.mode == "check",
            columns=self.audit.columns if self.is_scored else (),
        )
