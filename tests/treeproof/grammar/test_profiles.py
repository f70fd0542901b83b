import math

import pytest

from tests.support.trees import KETTLE, TREEBANK, conllu, learned, sentences, with_mistakes
from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.grammar.confidence import find_confidence
from treeproof.grammar.exports import Export
from treeproof.grammar.profiles import Sample, calibrate
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options

GOLD = TREEBANK.read_text()


def sample(parse, gold=GOLD):
    return Sample.of(sentences(parse), sentences(gold))


def with_misc(*cells):
    return sentences(conllu(*(f"a/X/0/root/_/{cell}" for cell in cells)))


@pytest.mark.parametrize(
    ("cells", "probabilities"),
    [
        (["SpaceAfter=No|Conf=0.5", "Conf=1", "_"], [0.5, 1, math.nan]),
        (["HeadProb=0,25", "HeadProb=1e-2"], [0.25, 0.01]),
        (["confidence=50%", "confidence=100"], [0.5, 1]),
        (["logprob=-0.69315", "logprob=0"], [0.5, 1]),
        (["TreeproofScore=0.1|Score=0.9|start_char=0"], [0.9]),
    ],
)
def test_a_confidence_is_found_on_its_scale(cells, probabilities):
    trees = with_misc(*cells)
    found = find_confidence(trees).read(trees).tolist()
    assert found == pytest.approx(probabilities, abs=1e-4, nan_ok=True)


def test_an_unclear_confidence_is_never_guessed():
    assert find_confidence(with_misc("P=0.5", "Score=high")) is None
    assert find_confidence(with_misc("P=0.5"), "P").key == "P"
    with pytest.raises(InputError, match="Choose one with --confidence"):
        find_confidence(with_misc("HeadProb=0.5|TagProb=0.5"))
    with pytest.raises(InputError, match='no confidence under "Q"'):
        find_confidence(with_misc("P=0.5"), "Q")


@pytest.mark.parametrize("share", [0.05, 0.4])
def test_a_profile_expects_as_many_errors_as_its_parser_makes(grammar, share):
    made = sample(with_mistakes(GOLD, share))
    profile = calibrate("p", grammar, made)
    scorer = GrammarScorer("g", grammar, Options(profile="p"), profile)
    results = scorer.score(sentences(with_mistakes(GOLD, share)))
    assert sum(r.expected_errors for r in results) == pytest.approx(made.errors("base"), rel=0.1)
    assert scorer.provenance.signature.endswith(f"|profile:p@{profile.id}")


def test_a_profile_heeds_the_parsers_confidence(grammar):
    profile = calibrate("p", grammar, sample(with_mistakes(GOLD, confidence=True)))
    scorer = GrammarScorer("g", grammar, Options(profile="p"), profile)
    parses = (conllu(KETTLE.replace("advmod", f"advmod/_/Conf={own}")) for own in (0.05, 0.99))
    unsure, sure = (scorer.score(sentences(parse))[0].words[3].score for parse in parses)
    assert unsure < sure


@pytest.mark.parametrize(
    ("parse", "gold", "cause"),
    [
        (GOLD, GOLD, "differs from the gold file in 0 of"),
        (conllu(KETTLE), conllu(KETTLE), "has 4 words"),
        (with_mistakes(GOLD).replace("\tobj", "\tdobj"), GOLD, "Nothing was calibrated"),
    ],
    ids=["no errors", "too small", "another scheme"],
)
def test_a_sample_that_teaches_nothing_is_refused(grammar, parse, gold, cause):
    with pytest.raises(InputError, match=cause):
        calibrate("p", grammar, sample(parse, gold))


def test_a_grammar_without_the_model_cannot_be_calibrated():
    with pytest.raises(InputError, match="which this grammar lacks"):
        calibrate("p", learned(GOLD), sample(with_mistakes(GOLD)))


def test_a_profile_travels_with_an_export_and_its_sample_is_checked(grammar):
    made = sample(with_mistakes(GOLD, confidence=True))
    profile = calibrate("p", grammar, made)
    data = Export(grammar, [(profile, made)]).pack()
    [(copy, copied_sample)] = Export.unpack(data).profiles
    assert copy == profile == calibrate("p", grammar, copied_sample)

    header, arrays = container.unpack(data)
    header["profiles"][0]["sample"]["parsed"][0]["heads"][0] = 999
    with pytest.raises(InputError, match="broken tree"):
        Export.unpack(container.pack(header, arrays))
