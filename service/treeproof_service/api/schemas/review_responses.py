"""The schemas of the responses of the review routes."""

from typing import Any

from marshmallow import Schema, fields, validate

from treeproof.review import queue, settings
from treeproof.review.editing import actions, preview
from treeproof.review.stored import groups, history, sentences
from treeproof_service.api.schemas.generated import fields_of, schema_of
from treeproof_service.api.schemas.grammars import GrammarId
from treeproof_service.api.schemas.jobs import Job
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.review_requests import NewAnalysis, SentenceChoices
from treeproof_service.api.schemas.shorthands import about
from treeproof_store.reviews.claims import Claim


def _field(
    kind: Any, description: str = "", *, nullable: bool = False, required: bool = True
) -> Any:
    """`kind` is a schema, a field class, a tuple of choices, or a list that holds one of these."""
    options: Any = {"required": required, "allow_none": nullable}
    more: Any = {"metadata": about(description)} if description else {}
    if isinstance(kind, list):
        return fields.List(_field(kind[0]), **options, **more)
    if isinstance(kind, tuple):
        return fields.String(validate=validate.OneOf(kind), **options, **more)
    is_schema = issubclass(kind, Schema)
    return fields.Nested(kind, **options, **more) if is_schema else kind(**options, **more)


_TEXT, _COUNT, _FLOAT, _FLAG = fields.String, fields.Integer, fields.Float, fields.Boolean


class ReviewProgress(Schema):
    items = _field(_COUNT)
    reviewed = _field(_COUNT, "Items that were kept or corrected.")
    errors = _field(_COUNT, "Items that were corrected.")
    skipped = _field(_COUNT)
    changed_words = _field(_COUNT, "In the queue or not.")
    sampled_words = _field(_COUNT, "In the sentences of a sample that were checked whole.")
    sampled_errors = _field(_COUNT, "The words that were corrected in those sentences.")
    remaining = _field(_COUNT, "About how many errors the rest of the queue holds.", nullable=True)
    elsewhere = _field(_COUNT, "About how many the other words hold.", nullable=True)


_JUDGED = "Groups with a verdict, as a whole or on each of their phrases."
_FIRST_OPEN = "The id of the first group that is not judged."


class Annotators(Schema):
    paired_sentences = _field(_COUNT)
    differing_sentences = _field(_COUNT)


class ListedReview(Schema):
    id = _field(_TEXT)
    title = _field(_TEXT, nullable=True)
    author = _field(_TEXT)
    created = _field(_TEXT)
    mode = _field(settings.MODES)
    grammar = _field(GrammarId, nullable=True)
    profile = _field(_TEXT, nullable=True)
    state = _field(("preparing", "ready", "failed"), "All but the next two fields wait for ready.")
    job = _field(Job, nullable=True, required=False)
    error = _field(_TEXT, nullable=True, required=False)
    trees = _field(("dependency", "penn"), required=False)
    files = _field([_TEXT], required=False)
    encoding = _field(_TEXT, "Of the files, if it was named.", nullable=True, required=False)
    annotators = _field(Annotators, "Only if two files were compared as such.", required=False)
    sentences = _field(_COUNT, required=False)
    words = _field(_COUNT, required=False)
    groups = _field(_COUNT, required=False)
    groups_judged = _field(_COUNT, _JUDGED, required=False)
    first_open_group = _field(_TEXT, _FIRST_OPEN, nullable=True, required=False)
    skipped = _field(_COUNT, "Broken sentences, which the export has as they were.", required=False)
    warnings = _field(_COUNT, required=False)
    progress = _field(ReviewProgress, required=False)


class FilterValue(Schema):
    value = _field(_TEXT)
    items = _field(_COUNT)
    text = _field(_TEXT, "A group's first phrase.", required=False)


class Filters(Schema):
    label = _field([FilterValue])
    change = _field([FilterValue])
    group = _field([FilterValue], "The 100 with the most items.")


class Review(ListedReview):
    labels = _field([_TEXT], "Of the files and the grammar, the commonest first.", required=False)
    tags = _field([_TEXT], required=False)
    features = _field([_TEXT], "Such as Case=Dat. Older reviews lack this.", required=False)
    xpos = _field([_TEXT], "Older reviews lack this.", required=False)
    filters = _field(Filters, required=False)


class ReviewList(Schema):
    reviews = _field([ListedReview], "The newest first.")


# A client sends a suggestion back as a revision, so it has the limits of the request's schema.
class Suggestion(NewAnalysis):
    probability = _field(_FLOAT, nullable=True)


class SentenceItem(Schema):
    rank = _field(_COUNT)
    word = _field(_COUNT, "In a sample, 0 for the whole sentence.")
    status = _field(queue.STATUSES)
    author = _field(_TEXT, "Who decided on it or skipped it.", required=False)
    chosen = _field(NewAnalysis, "What it was corrected to.", required=False)
    chosen_change = _field(queue.CHANGES, "What that changed.", required=False)


class QueueItem(SentenceItem):
    sentence = _field(_COUNT)
    form = _field(_TEXT, "For a whole sentence, its first words.")
    deprel = _field(_TEXT, required=False)
    probability = _field(_FLOAT, nullable=True, required=False)
    suggestion = _field(Suggestion, nullable=True, required=False)
    change = _field(queue.CHANGES, required=False)
    groups = _field([_TEXT], required=False)


class Queue(Schema):
    total = _field(_COUNT, "How many pass the filters.")
    items = _field([QueueItem], "As they were found, the most suspect first.")
    progress = _field(ReviewProgress)


class SentencePlace(Schema):
    # A review names all its files, so this is never null.
    file = _field(_TEXT)

    class Meta:
        include = fields_of(sentences.Place, without=["file"])


class WordAnalysis(Schema):
    head = _field(_COUNT)
    deprel = _field(_TEXT)
    tag = _field(_TEXT)
    lemma = _field(_TEXT)
    xpos = _field(_TEXT, "Unless it serves as the tag.", required=False)
    feats = _field(_TEXT)


class ReviewedWord(WordAnalysis):
    id = _field(_COUNT)
    form = _field(_TEXT)
    error_probability = _field(_FLOAT, nullable=True, required=False)
    space_after = _field(_FLAG, "Only where there is none.", required=False)
    uploaded = _field(WordAnalysis, "Only for a changed word.", required=False)


class Doubt(Schema):
    class Meta:
        include = fields_of(
            sentences.StoredFinding, nested={sentences.StoredSuggestion: Suggestion}
        )


class Authored(Schema):
    author = _field(_TEXT)
    time = _field(_TEXT)
    action = _field(_TEXT, "The id by which it is undone.")


class Decided(Authored):
    word = _field(_COUNT)
    decision = _field(history.DECISIONS)
    agreed = _field([Authored], "Who has agreed with it.")


class HistoryEntry(Authored):
    word = _field(_COUNT)
    decision = _field((*history.DECISIONS, history.AGREE))
    revision = _field(NewAnalysis, nullable=True)


class ReviewedSentence(Schema):
    sentence = _field(_COUNT)
    version = _field(_COUNT, "An action on the sentence must name it.")
    places = _field([SentencePlace], "Several where the files repeat it. A decision is for all.")
    comments = _field([_TEXT])
    words = _field([ReviewedWord], "After all decisions.")
    contractions = _field([schema_of(sentences.Contraction)], "Such as du, for de le.")
    doubts = _field([Doubt])
    rescored = _field(_FLAG, "Whether the doubts are those of the changed sentence.")
    items = _field([SentenceItem])
    decisions = _field([Decided], "Those that stand.")
    history = _field([HistoryEntry], "The replaced ones too, oldest first.")


class Verdict(Authored):
    verdict = _field(history.VERDICTS[:-1])
    agreed = _field([Authored], "Who gave the same verdict just before.")
    applied = _field(_FLAG, "Only where its action decided on sentences too.", required=False)


class Application(Authored):
    verdict = _field(history.VERDICTS)
    phrase = _field(_COUNT, nullable=True)


class FileCount(Schema):
    file = _field(_TEXT)
    count = _field(_COUNT)


class GroupHeading(Schema):
    files = _field([[FileCount]], "For each pattern, the two files with most of its instances.")
    changed = _field(_COUNT, "How many instances have another analysis than they came with.")
    applications = _field([Application], "The actions that applied a variant, and still stand.")
    version = _field(_COUNT, "An action on the group must name it.")
    verdict = _field(Verdict, nullable=True)
    phrases_judged = _field(_COUNT, "How many have a verdict of their own.")

    class Meta:
        include = fields_of(groups.GroupSummary)


class GroupPage(Schema):
    groups = _field([GroupHeading])
    page = _field(_COUNT)
    more = _field(_FLAG)


class PhraseInstance(Schema):
    # Only instances in the upload are listed, so these are never null.
    file = _field(_TEXT)
    line = _field(_COUNT)

    class Meta:
        include = fields_of(groups.Instance, without=["file", "line"])


class PhraseVariant(Schema):
    instances = _field([PhraseInstance], "As many as were asked for.")
    files = _field([FileCount], "The two with most of its instances.")

    class Meta:
        include = fields_of(groups.Variant, without=["instances"])


class Phrase(Schema):
    verdict = _field(Verdict, nullable=True)

    class Meta:
        include = fields_of(
            groups.Phrase, nested={groups.Variant: PhraseVariant, groups.Instance: PhraseInstance}
        )


class PhrasePage(Schema):
    group = _field(GroupHeading)
    phrases = _field([Phrase])
    more = _field(_FLAG)


class Preview(Schema):
    class Meta:
        include = fields_of(preview.Preview, nested={actions.SentenceChoices: SentenceChoices})


class Outcome(Schema):
    was_undone = _field(_FLAG, "Only if an undo came too late to do anything.", required=False)
    id = _field(_TEXT)
    sentences = _field([ReviewedSentence], "As they are now, rescored.")
    groups = _field([GroupHeading])
    progress = _field(ReviewProgress)
    groups_judged = _field(_COUNT, _JUDGED)
    first_open_group = _field(_TEXT, _FIRST_OPEN, nullable=True)


class RemarkPage(Schema):
    problems = _field([Remark], "Broken sentences.")
    warnings = _field([Remark])
    more = _field(_FLAG)


class ExportNotes(Schema):
    files = _field([_TEXT])
    warnings = _field([Remark], "The edges in DEPS that could not be kept in step for certain.")


class Log(Schema):
    format = _field(_COUNT)
    review = _field(_TEXT)
    decisions = _field([fields.Dict], "As `treeproof apply` reads them, with author and time.")
    verdicts = _field([fields.Dict])
    checked_sentences = _field([fields.Dict], "Of a sample.")


class FullHistory(Schema):
    review = _field(_TEXT)
    decisions = _field([fields.Dict], "Each with its place, author and time, oldest first.")
    verdicts = _field([fields.Dict])


class ClaimOutcome(Schema):
    granted = _field(_FLAG)
    seconds = _field(_COUNT, "Send it again before this time is over.")
    round = _field(_COUNT, "When it changes, the queue has been ranked again.")
    others = _field([schema_of(Claim)], "Where everyone else is.")
    progress = _field(ReviewProgress)


class Round(Schema):
    round = _field(_COUNT, "0 is that of the version that the review began with.")
    version = _field(_TEXT)
    learned_words = _field(_COUNT, "How many words of the review it has learned from.")
    sentences = _field(_COUNT, "Those that it ranked, and whose items are all decided.")
    words = _field(_COUNT, "In those sentences, without the arcs that were given.")
    errors = _field(_COUNT, "The words among them that were given another head or label.")
    accuracy = _field(_FLOAT, "The percentage of the other words.", nullable=True)


class Rounds(Schema):
    rounds = _field([Round])
    job = _field(Job, "The last one that was started.", nullable=True)
    needs_treebank = _field(_FLAG, "Whether the grammar lacks its treebank, which must be sent.")
    active = _field(_TEXT, "The grammar's active version.")
