"""Starting, listing, opening and deleting reviews."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from redis import RedisError

from treeproof.checking.second_opinions import FIELD
from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.review.preparation.snapshot import title_of
from treeproof.review.preparation.uploads import file_name
from treeproof.review.settings import ReviewSettings
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_service.config import Config
from treeproof_service.reviews.rescoring import Rescorer
from treeproof_service.reviews.review import Review
from treeproof_service.reviews.rounds import Rounds
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.jobs.client import Jobs, Part
from treeproof_store.jobs.kinds.review import FILE, REVIEW, TREEBANK, ReviewArguments
from treeproof_store.reviews.store import ReviewHeader, ReviewStore

_INTERNAL_FIELDS = "grammars", "pos", "last_rank"
_JOB_LOST = "Its job has ended without preparing it. Delete the review, and start it again."


class Reviews:
    def __init__(
        self,
        grammars: LocalGrammars,
        jobs: Jobs,
        config: Config,
        before_slow_work: Callable[[], None],
    ) -> None:
        self._store = ReviewStore(grammars.store.redis)
        self._grammars, self._jobs, self._config = grammars, jobs, config
        self._rescorer = Rescorer(
            self._store, grammars, DiskCache(config.cache_dir, config.cache_bytes), before_slow_work
        )

    def start(
        self, parts: Iterable[Part], settings: ReviewSettings, title: str | None, author: str
    ) -> Json:
        if name := settings.grammar:
            # This refuses an unknown grammar or profile before the upload, and pins the version.
            scorer = self._grammars.scorer(name, settings.version, settings.options)
            settings = replace(settings, version=scorer.provenance.version)
        manifest = {"title": title, "author": author, "settings": settings.to_json()}
        id = self._store.create({**manifest, "longest_sentence": self._config.max_sentence_words})
        arguments = ReviewArguments(id, self._config.max_audit_words)
        names: list[str] = []
        try:
            job = self._jobs.submit(REVIEW, arguments, _labelled(parts, settings, names))
        except BaseException:
            with suppress(RedisError, NotFoundError):  # The review expires in any case.
                self._store.delete(id)
            raise
        self._store.submitted(id, job["id"], title_of(names) if names else "")
        return self.show(id)

    def list(self) -> Json:
        return {"reviews": [self._summary(header) for header in self._store.headers()]}

    def show(self, id: str) -> Json:
        header = self._store.header(id)
        shown = self._summary(header)
        return shown | self._opened(header).documents.options() if header.contents else shown

    def rename(self, id: str, title: str) -> Json:
        self._store.rename(id, title)
        return self.show(id)

    def delete(self, id: str) -> None:
        header = self._store.header(id)
        self._store.delete(id)
        if job := header.learning_job if header.contents else header.job:
            with suppress(NotFoundError):
                self._jobs.cancel(job)

    def open(self, id: str) -> Review:
        header = self._store.header(id)
        if not header.contents:
            shown = self._summary(header)
            cause = shown["error"] or "Ask again when it is ready."
            raise ConflictError(f"The review is not ready: its state is {shown['state']}. {cause}")
        return self._opened(header)

    def rounds(self, id: str) -> Rounds:
        return Rounds(self._store, self.open(id).header, self._grammars, self._jobs, self._config)

    def _opened(self, header: ReviewHeader) -> Review:
        return Review(self._store, header, self._rescorer)

    def _summary(self, header: ReviewHeader) -> Json:
        manifest, settings = header.manifest, header.manifest["settings"]
        name = settings["grammar"]
        shown = {
            "id": header.id,
            **{key: manifest[key] for key in ("title", "author", "created")},
            "mode": settings["mode"],
            "grammar": name and {"name": name, "version": header.version},
            "profile": settings["profile"],
        }
        if not (contents := header.contents):
            return shown | {"title": manifest["title"] or header.upload} | self._preparation(header)
        review, files = self._opened(header), [file["name"] for file in contents["files"]]
        return shown | {
            **{key: value for key, value in contents.items() if key not in _INTERNAL_FIELDS},
            "title": manifest["title"] or title_of(files),
            "state": "ready",
            "files": files,
            "encoding": contents["files"][0]["encoding"],
            "progress": review.progress(),
            **review.judged(),
        }

    def _preparation(self, header: ReviewHeader) -> Json:
        try:
            job = self._jobs.get(header.job) if header.job else None
        except NotFoundError:
            return {"state": "failed", "job": None, "error": _JOB_LOST}
        if job and job["state"] in ("failed", "cancelled"):
            return {"state": "failed", "job": job, "error": job["error"] or _JOB_LOST}
        return {"state": "preparing", "job": job, "error": None}


def _labelled(parts: Iterable[Part], settings: ReviewSettings, names: list[str]) -> Iterator[Part]:
    """Label each upload as the treebank or a file to review, and add the files to `names`."""
    takes_treebank = lacks_treebank = settings.is_scored and not settings.grammar
    for field, upload in parts:
        if field == TREEBANK and not takes_treebank:
            raise InputError(
                f"The file `{TREEBANK}` goes with ?mode=check, sample or parse, and no grammar."
            )
        if field == FIELD:
            if settings.mode not in ("check", "sample"):
                raise InputError(f"The file `{FIELD}` goes with ?mode=check or ?mode=sample.")
            yield field, upload
            continue
        lacks_treebank = lacks_treebank and field != TREEBANK
        if field != TREEBANK:
            names.append(file_name(upload.file))
        yield (TREEBANK if field == TREEBANK else FILE), upload
    if lacks_treebank:
        raise InputError(f"Mode {settings.mode} needs ?grammar=NAME, or a file `{TREEBANK}`.")
