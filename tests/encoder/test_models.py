"""Which pretrained models are taken, and what is read of them."""

import json
import shutil

import pytest
import safetensors.torch
import torch
from transformers import AutoModel, AutoTokenizer

from tests.encoder import tiny
from tests.support.trees import batches, learned, sentences
from treeproof.errors import InputError
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import version_of
from treeproof.methods.encoder.layers import MeasuringLayer
from treeproof.methods.encoder.pieces import Splitter
from treeproof.methods.encoder.pretrained import convert
from treeproof.methods.encoder.source import find
from treeproof.methods.encoder.transformer import Transformer
from treeproof.methods.settings import Settings


@pytest.fixture
def copy(encoder, tmp_path):
    return shutil.copytree(encoder, tmp_path / "copy")


def edit(file, **changes):
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def refusal(folder):
    with pytest.raises(InputError) as raised:
        learned(tiny.TRAINING, Settings(encoder=str(folder)))
    assert str(folder.parent) not in str(raised.value)
    return str(raised.value)


@pytest.mark.parametrize(
    "kind",
    [
        "bert",
        "roberta",
        "xlm-roberta",
        "distilbert",
        "electra",
        "albert",
        "deberta-v2",
        "modernbert",
    ],
)
def test_the_stored_base_gives_the_states_that_transformers_gives(kind, tmp_path):
    folder = tiny.save(tmp_path / kind, model_type=kind)
    base, trees = convert(find(str(folder))), sentences(tiny.meal(tiny.TOOLS[0], True))
    ours = Transformer(
        base, Splitter(base), lambda own, _: MeasuringLayer(own), torch.device("cpu")
    )
    pieces = AutoTokenizer.from_pretrained(folder)(" ".join(trees[0].forms))["input_ids"]
    with torch.no_grad():
        theirs = AutoModel.from_pretrained(folder)(torch.tensor([pieces])).last_hidden_state
        torch.testing.assert_close(ours.read(trees)[1:], theirs[0, 1:-1], atol=0.01, rtol=0)


def test_pickled_weights_are_not_read(copy):
    torch.save(safetensors.torch.load_file(copy / "model.safetensors"), copy / "pytorch_model.bin")
    (copy / "model.safetensors").unlink()
    assert "has no model.safetensors" in refusal(copy)


def test_no_code_of_the_model_is_run(copy, tmp_path):
    (copy / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    names = {"AutoConfig": "own.Config", "AutoModel": "own.Model"}
    edit(copy / "config.json", auto_map=names, _attn_implementation="some/kernel")
    edit(copy / "tokenizer_config.json", auto_map={"AutoTokenizer": ["own.Slow", "own.Fast"]})
    assert not {"auto_map", "_attn_implementation"} & convert(find(str(copy))).layout.config.keys()
    edit(copy / "config.json", model_type="its-own")
    assert "no masked language model" in refusal(copy)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda folder: edit(folder / "config.json", model_type="gpt2"), "no masked language"),
        (lambda folder: edit(folder / "config.json", num_hidden_layers=3), "its weights lack"),
        (
            lambda folder: (folder / "model.safetensors").write_text("version https"),
            "cannot be used",
        ),
        (lambda folder: (folder / "config.json").unlink(), "has no config.json"),
        (lambda folder: [file.unlink() for file in folder.glob("tokenizer*")], "has no tokenizer"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_with_the_cause(copy, damage, cause):
    damage(copy)
    assert cause in refusal(copy)


def test_a_path_that_is_no_folder_is_refused():
    with pytest.raises(InputError, match='encoder "absent" is not a folder'):
        find("/models/absent")
    with pytest.raises(InputError, match="neither a folder nor a model"):
        find("no/such/model")


def test_the_id_follows_the_weights_and_not_the_folder(encoder, copy):
    def version(folder):
        return version_of(gather_treebank(batches(tiny.TRAINING)), Settings(encoder=str(folder)))

    assert version(copy) == version(encoder)
    tiny.save(copy, knows_nouns=False)
    assert version(copy) != version(encoder)
