"""Turning a model's files into a `BaseModel`, and that into a module of transformers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from transformers.models.auto.modeling_auto import MODEL_FOR_MASKED_LM_MAPPING_NAMES

from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.methods.encoder.base import FORMAT, LONGEST_WINDOW, TOKENIZER, BaseModel
from treeproof.methods.encoder.source import RECOMMENDED, Source

# These two download and run compiled kernels of their own.
_MODEL_TYPES = MODEL_FOR_MASKED_LM_MAPPING_NAMES.keys() - {"mra", "yoso"}
# The top third of a deep encoder serves its pretraining task more than syntax, and is left out.
_KEPT_SHARE, _FEWEST_KEPT, _MOST_LAYERS = 2 / 3, 8, 64
# Some models keep a few positions for the padding, and all need some for the special pieces.
_SPARE_POSITIONS = 8
_LOCAL = {"local_files_only": True, "trust_remote_code": False}
# The folds of a cross-validation share one copy.
_IN_USE: WeakValueDictionary[str, BaseModel] = WeakValueDictionary()


def convert(source: Source) -> BaseModel:
    try:
        return _IN_USE.get(source.checksum) or _IN_USE.setdefault(source.checksum, _convert(source))
    except Exception as error:  # transformers raises many kinds for a model that it cannot load.
        cause = str(error).replace(str(source.folder), source.name).strip().partition("\n")[0]
        raise InputError(
            f"{quote(source.name, 100)} cannot be used as an encoder: {cause[:200].rstrip('.')}. "
            f"Its files must be whole, and of a BERT-like model such as {RECOMMENDED}."
        ) from error


def module_of(base: BaseModel) -> torch.nn.Module:
    """Return the model. Its matrices are the base's own, mapped from disk and in 16 bits."""
    with torch.device("meta"):
        module: torch.nn.Module = transformers.AutoModel.from_config(
            _config(base.layout.config), trust_remote_code=False
        )
    _drop_pooler(module)
    embeddings = module.get_input_embeddings()
    embeddings.register_forward_hook(lambda _, pieces, vectors: vectors.float())
    large = {embeddings, *map(module.get_submodule, base.layout.linears)}
    for name, empty in _tensors(module).items():
        path, _, field = name.rpartition(".")
        owner, value = module.get_submodule(path), as_tensor(base.arrays[name])
        if value.shape != empty.shape:
            raise ValueError(f"the encoder's {quote(name)} has the wrong shape")
        if owner not in large:
            value = value.to(empty.dtype)
        is_parameter = isinstance(empty, torch.nn.Parameter)
        setattr(owner, field, torch.nn.Parameter(value, False) if is_parameter else value)
    return module.eval()


def as_tensor(array: NDArray[Any]) -> torch.Tensor:
    """Share an array's memory. It may be read-only, which PyTorch warns of."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return torch.from_numpy(array)


@contextmanager
def _quietly() -> Iterator[None]:
    """transformers would list every weight of the layers that are left out."""
    logging = transformers.logging
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()


@_quietly()
def _convert(source: Source) -> BaseModel:
    stated, _ = transformers.PretrainedConfig.get_config_dict(source.folder, local_files_only=True)
    layers = _config(stated).num_hidden_layers
    kept = max(min(layers, _FEWEST_KEPT), round(layers * _KEPT_SHARE))
    config = _config(stated, kept)
    module, report = transformers.AutoModel.from_pretrained(
        source.folder,
        config=config,
        use_safetensors=True,
        dtype=torch.float32,
        output_loading_info=True,
        **_LOCAL,
    )
    if lacking := [name for name in report["missing_keys"] if "pooler" not in name]:
        raise ValueError(f"its weights lack {min(lacking)}")
    _drop_pooler(module)
    tokenizer = transformers.AutoTokenizer.from_pretrained(source.folder, **_LOCAL)
    if len(tokenizer) <= len(tokenizer.all_special_ids):
        raise ValueError("it has no tokenizer")
    if len(tokenizer) > module.get_input_embeddings().num_embeddings:
        raise ValueError("its tokenizer has more pieces than its weights")
    probe = tokenizer("a", return_special_tokens_mask=True)
    pieces, is_special = probe["input_ids"], probe["special_tokens_mask"]
    with torch.no_grad():
        width = module(input_ids=torch.tensor([pieces])).last_hidden_state.shape[-1]
    unknown = tokenizer.unk_token_id or 0
    positions = getattr(config, "max_position_embeddings", None) or 2 * LONGEST_WINDOW
    description = {
        "format": FORMAT,
        "checksum": source.checksum,
        "config": _settings_in(config),
        "width": width,
        "window": min(positions - _SPARE_POSITIONS, LONGEST_WINDOW),
        "opening": pieces[: is_special.index(0)],
        "closing": pieces[len(pieces) - is_special[::-1].index(0) :],
        "padding": tokenizer.pad_token_id or 0,
        "unknown": unknown,
        "mask": tokenizer.mask_token_id or unknown,
        "linears": [name for name, each in module.named_modules() if type(each) is torch.nn.Linear],
    }
    arrays = {name: _stored(tensor) for name, tensor in _tensors(module).items()}
    arrays[TOKENIZER] = np.frombuffer(tokenizer.backend_tokenizer.to_str().encode(), np.uint8)
    return BaseModel(description, arrays)


def _config(stated: Json, layers: int | None = None) -> Any:
    """Keep only the settings of the model's own architecture, since others can name code to run."""
    if (kind := stated.get("model_type")) not in _MODEL_TYPES:
        raise ValueError(f"its type is {quote(str(kind))}, which is no masked language model")
    default = transformers.AutoConfig.for_model(kind)
    known = {key: stated[key] for key in _settings_in(default).keys() & stated.keys()}
    if layers:
        known[default.attribute_map.get("num_hidden_layers", "num_hidden_layers")] = layers
        if known.get("layer_types"):
            known["layer_types"] = known["layer_types"][:layers]
    config = transformers.AutoConfig.for_model(**known)
    if config.is_encoder_decoder or getattr(config, "is_decoder", False):
        raise ValueError("it has a decoder")
    if not 1 <= config.num_hidden_layers <= _MOST_LAYERS:
        raise ValueError(f"it must have 1 to {_MOST_LAYERS} layers")
    return config


def _settings_in(config: Any) -> Json:
    """Leave out what differs between machines, so that they all store the same file."""
    local = "transformers_version", "dtype", "architectures", "id2label", "label2id"
    items = sorted(config.to_dict().items())
    return {key: value for key, value in items if key not in local and not key.startswith("_")}


def _drop_pooler(module: Any) -> None:
    if hasattr(module, "pooler"):
        module.pooler = None


def _tensors(module: torch.nn.Module) -> dict[str, torch.Tensor]:
    parameters = module.named_parameters(remove_duplicate=False)
    return {**dict(parameters), **dict(module.named_buffers(remove_duplicate=False))}


def _stored(tensor: torch.Tensor) -> NDArray[Any]:
    is_matrix = tensor.is_floating_point() and tensor.ndim > 1
    return np.ascontiguousarray((tensor.half() if is_matrix else tensor).detach().numpy())
