"""A tiny encoder that knows one thing, and a treebank in which that thing matters.

In "She ate soup with X", a tool belongs to the verb and a food to the soup. Each X is a made-up
word that occurs once, so only the encoder's own vectors can tell which kind it is.
"""

import random
from string import ascii_lowercase

import torch
import transformers
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from tests.support.trees import TREEBANK, conllu, rows

_chance = random.Random(0)
_NOUNS = ["".join(_chance.choices(ascii_lowercase, k=7)) for _ in range(400)]
TOOLS, FOODS = _NOUNS[:200], _NOUNS[200:]
# The treebank has this many of each kind. The others are new to it.
KNOWN = 150
SPECIAL = {"pad": "[PAD]", "unk": "[UNK]", "cls": "[CLS]", "sep": "[SEP]", "mask": "[MASK]"}
POSITIONS, WIDTH = 72, 32
# The row of X in its sentence.
X = 4


def meal(noun, as_tool):
    arc = "2/obl" if as_tool else "3/nmod"
    start = "She/PRON/2/nsubj ate/VERB/0/root soup/NOUN/2/obj with/ADP/5/case"
    return conllu(f"{start} {noun}/NOUN/{arc} ./PUNCT/2/punct")


def meals(nouns, rightly=True):
    return "".join(meal(noun, (noun in TOOLS) == rightly) for noun in nouns)


NEW_NOUNS = TOOLS[KNOWN:] + FOODS[KNOWN:]
_OTHERS = "".join(f"{each}\n\n" for each in TREEBANK.read_text().split("\n\n")[:30])
TRAINING = _OTHERS + meals(TOOLS[:KNOWN] + FOODS[:KNOWN])


def save(folder, knows_nouns=True, model_type="bert", **settings):
    words = sorted({row[1].lower() for words in rows(TRAINING) for row in words} | {*_NOUNS})
    letters = [start + letter for start in ("", "##") for letter in ascii_lowercase]
    pieces = {
        piece: n for n, piece in enumerate(dict.fromkeys([*SPECIAL.values(), *words, *letters]))
    }
    tokenizer = Tokenizer(models.WordPiece(pieces, unk_token="[UNK]"))
    tokenizer.normalizer = normalizers.BertNormalizer()
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 3), ("[CLS]", 2))
    special = {f"{name}_token": piece for name, piece in SPECIAL.items()}
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, **special).save_pretrained(
        folder
    )

    sizes = {"hidden_size": WIDTH, "intermediate_size": 2 * WIDTH, "num_attention_heads": 2}
    sizes |= {"vocab_size": len(pieces), "max_position_embeddings": POSITIONS, "pad_token_id": 0}
    config = transformers.AutoConfig.for_model(model_type, **sizes, num_hidden_layers=2, **settings)
    torch.manual_seed(0)
    model = transformers.AutoModel.from_config(config)
    vectors = model.get_input_embeddings().weight.data
    for kind in (TOOLS, FOODS) if knows_nouns else ():
        vectors[[pieces[noun] for noun in kind]] = 3 * vectors[pieces[kind[0]]].clone()
    model.save_pretrained(folder)
    return folder
