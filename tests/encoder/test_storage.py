"""A grammar with an encoder in Redis, in the cache on disk and in an export."""

import json
import lzma
import shutil

import numpy as np
import pytest

from tests.encoder import tiny
from tests.support.forging import forged_arrays, places
from tests.support.trees import ROOT, sentences
from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.grammar.exports import Export
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options

PARSE = tiny.meals(tiny.NEW_NOUNS[::20], rightly=False)
SAMPLE = ROOT / "tests/releases/format-1-encoder"


def scores(data):
    scorer = GrammarScorer("g", Export.unpack(data).grammar, Options(alternatives=2))
    return [word.score for result in scorer.score(sentences(PARSE)) for word in result.words]


def test_the_released_sample_gives_its_scores(treeproof, monkeypatch):
    monkeypatch.setenv("TREEPROOF_ENCODER_PRECISION", "float32")
    treeproof("grammar", "import", "g", SAMPLE / "encoder.xz")
    for options, stored in json.loads((SAMPLE / "scores.json").read_text()).items():
        check = "check", SAMPLE / "parse.conllu", "--grammar=g", "--format=json", *options.split()
        found = [
            word["score"] for each in treeproof(*check).json["sentences"] for word in each["words"]
        ]
        assert found == pytest.approx(stored, abs=1e-3)


def test_the_base_is_kept_once_and_an_export_needs_no_model(
    treeproof, encoder, export, redis, redis_url, tmp_path, monkeypatch
):
    monkeypatch.setenv("TREEPROOF_REDIS_URL", redis_url)
    monkeypatch.setenv("TREEPROOF_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "small.conllu").write_text(tiny.meals(tiny.TOOLS[:50] + tiny.FOODS[:50]))
    moved = shutil.copytree(encoder, tmp_path / "moved")
    treeproof("grammar", "build", "built", "small.conllu", "--encoder", moved)
    shutil.rmtree(moved)
    treeproof("grammar", "import", "imported", export)

    def copies(stored):
        return sum(b'"continuing_subword_prefix"' in each for each in stored)

    def in_redis():
        keys = [key for key in redis.keys("treeproof:chunk*") if redis.type(key) == b"string"]
        return copies(map(redis.get, keys))

    for name in "built", "imported":
        answer = treeproof("check", "-", "--grammar", name, "--format=json", stdin=PARSE).json
        assert "|method:encoder|" in answer["signature"]
    assert (in_redis(), copies(f.read_bytes() for f in tmp_path.glob("cache/*/*.part"))) == (1, 1)
    treeproof("grammar", "delete", "built")
    assert in_redis() == 1
    treeproof("grammar", "delete", "imported")
    assert in_redis() == 0


def test_other_base_weights_are_refused(export):
    header, arrays = container.unpack(export.read_bytes())
    header["encoder_base"]["checksum"] = "0" * 64
    with pytest.raises(InputError, match="trained on other base weights"):
        scores(container.pack(header, arrays))
    del header["encoder_base"]
    with pytest.raises(InputError, match="lacks the base model"):
        scores(container.pack(header, arrays))


@pytest.mark.parametrize("part", ["encoder", "encoder_base"])
def test_a_later_format_asks_for_an_upgrade(export, part):
    header, arrays = container.unpack(export.read_bytes())
    header[part]["format"] += 1
    with pytest.raises(InputError, match="Upgrade"):
        scores(container.pack(header, arrays))


def forgeries(header, arrays):
    names = [name for name in arrays if name.startswith("encoder") and ".layer.0." not in name]
    for name in names[::3] + [name for name in names if "tokenizer" in name or "_ids" in name]:
        for how, forged in forged_arrays(arrays[name]):
            if not how.startswith("some"):
                yield f"{name}: {how}", header, {**arrays, name: forged}
    for part in "encoder", "encoder_base":
        own = [(part, *path) for key in header[part] for path in places(header[part][key], (key,))]
        if "config" in header[part]:
            own += [
                (part, "config", k) for k, v in header[part]["config"].items() if type(v) is int
            ]
        for *path, last in own:
            for value in -1, 0, 2**40, []:
                inner = forged = json.loads(json.dumps(header))
                for key in path:
                    inner = inner[key]
                inner[last] = value
                yield f"{path} {last}: {value}", forged, arrays


def test_a_forged_export_is_refused_or_gives_probabilities():
    refused = 0
    sample = container.unpack(lzma.decompress((SAMPLE / "encoder.xz").read_bytes()))
    for name, header, arrays in forgeries(*sample):
        try:
            found = np.array(scores(container.pack(header, arrays)), float)
        except InputError:
            refused += 1
        else:
            assert ((found >= 0) & (found <= 1)).all(), name
    assert refused > 100
