"""The English words that decide between two diagrams of one parse.

The lists hold inflected forms, because parses often lack lemmas.
"""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _verbs(text: str) -> frozenset[str]:
    """Generate every form of these verbs, and some that do not exist.

    In the text, a verb's irregular forms follow it after slashes.
    """
    forms: set[str] = set()
    for base, *irregular in (entry.split("/") for entry in text.split()):
        stems = base, base.removesuffix("e"), base + base[-1], base[:-1] + "i"
        forms.update([base, base + "s"], irregular)
        forms.update(stem + ending for stem in stems for ending in ("es", "ed", "ing"))
    return frozenset(forms)


BE = _words("be am is are was were been being 'm 's 're ai")
LINKING_VERBS = BE | _verbs("seem appear become/became remain prove/proven look sound")
# "elect him as secretary"
NAMING_VERBS = _verbs(
    "elect choose/chose/chosen name appoint select nominate regard see/saw/seen view describe "
    "consider define treat accept recognize recognise identify classify crown hire designate label "
    "know/knew/known portray pick perceive characterize proclaim install"
)
# "make him go", "see him going"
SMALL_CLAUSE_VERBS = _verbs(
    "make/made let have/has/had help see/saw/seen hear/heard watch feel/felt notice find/found "
    "keep/kept get/got leave/left catch/caught"
)
MOTION_VERBS = _verbs("come/came run/ran hurry stay wait")
# These verbs may come after the clause that they report.
REPORTING_VERBS = _verbs(
    "say/said tell/told ask answer reply add explain write/wrote/written report note state claim "
    "argue admit insist announce declare warn suggest agree recall remark observe comment continue "
    "conclude shout cry yell scream whisper mutter exclaim call sigh laugh promise complain beg "
    "think/thought believe guess suppose hope know/knew/known wonder feel/felt mean/meant seem "
    "show/shown find/found predict estimate indicate confirm stress acknowledge"
)
# "It seems that he left"
EXTRAPOSING_VERBS = _verbs("seem appear happen matter surprise bother worry amaze annoy")
VERBS_WITH_A_HEARER = _verbs(
    "tell/told ask teach/taught remind inform warn assure persuade convince notify"
)
QUESTION_WORDS = _words(
    "what which who whom whose when where why how whatever whichever whoever whomever whether if"
)
TITLES = _words(
    "head chief director president secretary minister chairman chairwoman chair manager professor "
    "dean governor mayor speaker leader commander editor officer member bishop archbishop king "
    "queen prince princess duke duchess earl ambassador commissioner representative ceo"
)
NAMED_PLACES = _words(
    "theatre theater building hall tower house school college hotel hospital park street island"
)
DASHES = _words("- -- --- – — :")
ACTIVITIES = _words(
    "swimming running walking jogging hiking skiing skating dancing singing reading writing "
    "cooking baking fishing hunting camping gardening sailing rowing cycling climbing riding "
    "driving flying traveling travelling shopping smoking eating drinking sleeping studying "
    "teaching learning playing working waiting talking listening thinking seeing believing lying "
    "cheating stealing winning losing laughing crying knitting sewing surfing diving exercising"
)

PREPOSITIONS = _words(
    "about above across against along among around at behind below beneath beside besides between "
    "beyond by despite during for from in inside into near of off on onto outside over through "
    "throughout to toward towards under upon with within without"
)
# These prepositions can also open a clause.
CONJUNCTIVE_PREPOSITIONS = _words("after before since until till than like as")
PHRASAL_PREPOSITIONS = frozenset(
    tuple(pair.split("_"))
    for pair in _words(
        "because_of instead_of out_of such_as according_to due_to prior_to next_to ahead_of "
        "apart_from aside_from along_with except_for regardless_of owing_to rather_than as_for "
        "as_of as_to"
    )
)
# "more than ten"
QUANTIFYING_PHRASES = frozenset(
    (("more", "than"), ("less", "than"), ("fewer", "than"), ("up", "to"))
)
CORRELATIVES = {"neither": "nor", "either": "or", "both": "and", "not": "but"}
# "directly under the bridge"
ADVERBS_OF_PREPOSITIONS = _words("directly exactly immediately slightly shortly nearly only")
# Under an adjective these say when or where, and so belong to the linking verb...
CIRCUMSTANTIAL_PREPOSITIONS = _words(
    "after before during until till since despite because throughout in on at near under inside "
    "outside behind without"
)
# ...unless the adjective asks for them.
ADJECTIVES_WITH_PREPOSITIONS = _words(
    "good better best bad worse great excellent poor terrible skilled skillful clever adept angry "
    "mad surprised amazed shocked interested rich fluent involved engaged successful experienced "
    "keen dependent based intent hard high low lacking confident"
)
CLAUSE_ADVERBS = _words(
    "not n't never always often usually sometimes seldom rarely ever also still already now then "
    "once again soon probably certainly definitely surely perhaps maybe actually apparently "
    "obviously finally generally normally therefore however indeed longer suddenly"
)
# "It is easy to see", but not "It is ready to go".
EXTRAPOSING_WORDS = _words(
    "important easy easier hard harder difficult possible impossible necessary essential vital "
    "obvious clear evident true good better best nice fun wise foolish wrong rude polite safe "
    "dangerous useful useless helpful strange odd surprising amazing interesting natural fair "
    "unfair sad lucky fortunate unfortunate great illegal pleasure shame pity mistake honor"
)

TIME_NOUNS = _words(
    "today tomorrow yesterday tonight morning afternoon evening night day week weekend month year "
    "time hour minute moment second spring summer autumn fall winter monday tuesday wednesday "
    "thursday friday saturday sunday way"
)
# "the reason he left" lacks no object.
ADVERBIAL_ANTECEDENTS = TIME_NOUNS | _words("reason place")
RELATIVE_ADVERBS = _words("when where why whenever wherever")
FREE_RELATIVES = _words("what whatever whoever whomever whichever where wherever")
RELATIVE_WORDS = RELATIVE_ADVERBS | _words("who whom whose which that")
NOUN_CLAUSE_MARKERS = _words("that whether")
POSSESSIVE_ENDINGS = _words("'s ' s")
NOT_PARTICIPLES = _words("bring sing ring spring swing sting cling fling string wring")
