"""Record all that users can name: commands, routes, variables, MISC keys, metrics and the APIs.

Run it as `python -m scripts.public_surface` at a release. It adds to tests/releases/surface.json,
and refuses if a part of that file has been lost. Each item there has a name and some facts.
"""

import ast
import inspect
import json
import os
import re
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest import mock

import click
from flask import Flask
from prometheus_client.parser import text_string_to_metric_families

import treeproof
import treeproof_client
from tests.support.commands import run_in_process
from tests.support.trees import PARSE, ROOT, TREEBANK, conllu
from treeproof_client._checker import Settings as PlugInSettings
from treeproof_service.api.app import create_app
from treeproof_service.cli.main import treeproof as command_line
from treeproof_service.config import Config
from treeproof_store.connection.embedded import EmbeddedRedis

Facts = dict[str, Any]
Surface = dict[str, Facts]
Items = Iterator[tuple[str, Facts]]

RECORD = ROOT / "tests/releases/surface.json"
# Each of these facts restricts what is accepted. It may be loosened or dropped, but not added.
_LIMITS: dict[str, Callable[[Any, Any], bool]] = {
    "requires": lambda old, new: {*new} <= {*old},
    "choices": lambda old, new: all(choice in new for choice in old),
    "pattern": lambda old, new: new == old,
    **dict.fromkeys(
        ("minimum", "exclusiveMinimum", "minLength", "minItems"), lambda old, new: new <= old
    ),
    **dict.fromkeys(
        ("maximum", "exclusiveMaximum", "maxLength", "maxItems"), lambda old, new: new >= old
    ),
}
_SPECIAL_METHODS = re.compile(r"__(a?enter|a?exit|iter|len|getitem)__|_repr_\w+_").fullmatch
# The first has a wrong label and another edge in DEPS. The second has a wrong tag.
_MISTAKES = (
    "The/DET/2/det/2:det children/NOUN/3/nsubj/3:nsubj ate/VERB/0/root/0:root "
    "the/DET/5/amod/3:dep soup/NOUN/3/obj/3:obj ./PUNCT/3/punct/3:punct",
    "The/VERB/2/det children/NOUN/3/nsubj ate/VERB/0/root the/DET/5/det soup/NOUN/3/obj",
)


def breaks(recorded: Surface, found: Surface) -> list[str]:
    """Say what has been lost or changed incompatibly. What has only been added is no break."""
    messages = []
    for name, old in recorded.items():
        if (new := found.get(name)) is None:
            messages.append(f"{name}: it is gone.")
            continue
        for fact in old | new:
            if not _is_kept(fact, old, new):
                was, now = (json.dumps(facts.get(fact)) for facts in (old, new))
                messages.append(f"{name}: {fact} was {was}, and is now {now}.")
    return messages


def _is_kept(fact: str, old: Facts, new: Facts) -> bool:
    if fact in _LIMITS:
        return fact not in new or (fact in old and _LIMITS[fact](old[fact], new[fact]))
    if fact not in old or fact not in new:
        return fact not in old
    was, now = old[fact], new[fact]
    if fact == "fields":  # A field of an answer may not take a new type, or start to be absent.
        return all(f in now and {*now[f].split("|")} <= {*was[f].split("|")} for f in was)
    if isinstance(was, dict) and fact != "default":
        return was.items() <= now.items()
    if isinstance(was, list) and fact != "default":
        return all(each in now for each in was)
    return json.dumps(was) == json.dumps(now)


def find() -> Surface:
    """Return the surface of the working tree. No TREEPROOF_ variable of the caller is used."""
    others = {k: v for k, v in os.environ.items() if not k.startswith("TREEPROOF_")}
    with (
        tempfile.TemporaryDirectory() as scratch,
        mock.patch.dict(os.environ, others | {"TREEPROOF_CACHE_DIR": scratch}, clear=True),
        EmbeddedRedis(Path(scratch, "store")) as embedded,
    ):
        app = create_app(embedded.url, Config.from_environment())
        project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
        items = [
            ("package", {"scripts": [*project["scripts"]]}),
            ("package extras", {"names": sorted(project["optional-dependencies"])}),
            *_commands("command treeproof", command_line, None),
            *_routes(app),
            *_variables(),
            *_misc_keys(Path(scratch)),
            *_metrics(app),
            *_module(treeproof),
            *_module(treeproof_client),
            *_plug_ins(),
            *_javascript(),
        ]
    stated = {name: {k: v for k, v in f.items() if v not in ([], {})} for name, f in items}
    return json.loads(json.dumps(stated, sort_keys=True))


def _commands(name: str, command: click.Command, parent: click.Context | None) -> Items:
    context = click.Context(command, parent, **command.context_settings)
    parameters = command.params
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    required = []
    for parameter in parameters:
        info = parameter.to_info_dict()
        kind = info["type"]
        facts = {"type": kind["param_type"], "values": parameter.nargs}
        if parameter in arguments:
            label = f"argument {arguments.index(parameter) + 1}"
        else:
            label = max(parameter.opts, key=len)
            facts["spellings"] = sorted(parameter.opts + parameter.secondary_opts)
            facts |= {key: info[key] for key in ("envvar", "multiple", "is_flag") if info[key]}
        default = info["default"]
        facts["default"] = default if isinstance(default, str | int | float) else None
        limits = {"choices": kind.get("choices"), "minimum": kind.get("min")}
        limits["maximum"] = kind.get("max")
        facts |= {key: limit for key, limit in limits.items() if limit is not None}
        required += [label] * parameter.required
        yield f"{name} {label}", facts
    yield name, {"requires": required, "help": sorted(context.help_option_names)}
    if isinstance(command, click.Group):
        for each in command.list_commands(context):
            yield from _commands(f"{name} {each}", command.get_command(context, each), context)


def _routes(app: Flask) -> Items:
    spec = app.test_client().get("/openapi.json").json

    def resolved(node: Any) -> Any:
        if isinstance(node, list):
            return [*map(resolved, node)]
        if not isinstance(node, dict):
            return node
        own = {key: resolved(value) for key, value in node.items() if key != "$ref"}
        if "$ref" not in node:
            return own
        _, section, kind, name = node["$ref"].split("/")
        return resolved(spec[section][kind][name]) | own

    for path, operations in resolved(spec["paths"]).items():
        shared = operations.pop("parameters", [])
        for verb, operation in operations.items():
            yield from _operation(f"route {verb.upper()} {path}", operation, shared)
    for path in ("/", "/docs", "/metrics", "/openapi.json"):  # The spec leaves these out.
        with app.test_client().get(path) as answer:
            yield f"route GET {path} {answer.status_code} {answer.mimetype}", {}


def _operation(name: str, operation: Facts, shared: list[Facts]) -> Items:
    parameters = {f"{p['in']} {p['name']}": p for p in shared + operation.get("parameters", [])}
    body = operation.get("requestBody", {})
    required = [label for label, each in parameters.items() if each.get("required")]
    yield name, {"requires": sorted(required) + ["body"] * body.get("required", False)}
    for label, parameter in parameters.items():
        yield from _accepted(f"{name} {label}", parameter["schema"])
    for media_type, content in body.get("content", {}).items():
        yield from _accepted(f"{name} body {media_type} $", content["schema"])
    for status, response in operation["responses"].items():
        headers = response.get("headers", {})
        contents = response.get("content", {})
        types = {header: "|".join(_types(each["schema"])) for header, each in headers.items()}
        bodies = {kind: "|".join(_types(each["schema"])) for kind, each in contents.items()}
        yield f"{name} {status}", {"headers": types, "media_types": bodies}
        for media_type, content in contents.items():
            yield from _answered(f"{name} {status} {media_type} $", content["schema"])


def _alternatives(schema: Facts) -> list[Facts]:
    return schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf") or [schema]


def _types(schema: Facts) -> list[str]:
    stated = [each.get("type", "any") for each in _alternatives(schema)]
    return sorted({kind for each in stated for kind in ([each] if type(each) is str else each)})


def _children(schema: Facts) -> Items:
    for each in _alternatives(schema):
        yield from ((f".{field}", inner) for field, inner in each.get("properties", {}).items())
        for key, step in (("items", "[]"), ("additionalProperties", ".*")):
            if isinstance(each.get(key), dict):
                yield step, each[key]


def _accepted(name: str, schema: Facts) -> Items:
    facts = {"types": _types(schema), "default": schema.get("default")}
    for each in _alternatives(schema):
        facts |= {limit: each[limit] for limit in _LIMITS if limit in each}
        for key, fact in (("enum", "choices"), ("required", "requires")):
            facts[fact] = facts.get(fact, []) + each.get(key, [])
    yield name, facts
    for step, inner in _children(schema):
        yield from _accepted(name + step, inner)


def _answered(name: str, schema: Facts) -> Items:
    """Yield an item for each object or array, with the types of what it holds."""
    always = [f".{field}" for each in _alternatives(schema) for field in each.get("required", [])]
    fields = {}
    for step, inner in _children(schema):
        may_be_absent = step not in (*always, "[]", ".*")
        fields[step.lstrip(".")] = "|".join(_types(inner) + ["absent"] * may_be_absent)
        yield from _answered(name + step, inner)
    if fields or "enum" in schema:
        yield name, {"fields": fields, "values": schema.get("enum", [])}


def _variables() -> Items:
    """Watch which ones are asked for, and search the sources for the few that are read later."""
    for reader, read in {
        "service": Config.from_environment,
        "Python client": lambda: treeproof_client.Client().close(),
    }.items():
        with mock.patch.object(os.environ, "get", wraps=os.environ.get) as get:
            read()
        asked = (call.args[0] for call in get.call_args_list)
        yield from ((f"variable {n} of the {reader}", {}) for n in asked if "TREEPROOF_" in n)
    package = sys.modules[create_app.__module__.partition(".")[0]]
    sources = "".join(file.read_text() for file in Path(*package.__path__).rglob("*.py"))
    for name in re.findall(r'"(TREEPROOF_\w+|NO_COLOR|FORCE_COLOR)"', sources):
        yield f"variable {name} of the service", {}
    for setting, default in vars(Config()).items():
        if isinstance(default, int | str):
            yield f"variable TREEPROOF_{setting.upper()} of the service", {"default": default}
    for name in re.findall(r"\.(TREEPROOF_\w+)", _javascript_sources()):
        yield f"variable {name} of the JavaScript client", {}


def _misc_keys(folder: Path) -> Items:
    parse, decisions = folder / "parse.conllu", folder / "decisions.json"
    parse.write_text(PARSE.read_text() + "# sent_id = kept\n" + conllu(*_MISTAKES))
    kept = {"sent_id": "kept", "word": 1, "form": "The", "head": 2, "deprel": "det"}
    decisions.write_text(json.dumps([kept | {"decision": "keep"}]))
    for arguments in (
        ("check", parse, "--treebank", TREEBANK, "--format=conllu", "--reasons", "--top=5"),
        ("repair", parse, "--treebank", TREEBANK, "--lead=0.01"),
        ("apply", decisions, parse, "--mark-kept", "--diff"),
    ):
        for key in re.findall(r"[\t|](Treeproof\w+)=", run_in_process(*arguments).text):
            yield f"MISC {key} from {arguments[0]}", {}


def _metrics(app: Flask) -> Items:
    client = app.test_client()
    client.get("/v1/grammars").close()
    for family in text_string_to_metric_families(client.get("/metrics").text):
        for sample in family.samples:
            if not sample.name.endswith("_created"):
                facts = {"type": family.type, "labels": sorted(sample.labels)}
                yield f"metric {sample.name}", facts


def _module(module: ModuleType) -> Items:
    yield f"python {module.__name__}", {"has_version": isinstance(module.__version__, str)}
    for name in module.__all__:
        value, label = getattr(module, name), f"python {module.__name__}.{name}"
        if inspect.isclass(value):
            yield from _class(label, value, module.__all__)
        else:
            yield label, _callable(value)


def _class(name: str, class_: type, public: list[str]) -> Items:
    own = [base for base in class_.__mro__ if base.__module__.startswith("treeproof")]
    members = {member for base in own for member in (*vars(base), *inspect.get_annotations(base))}
    if issubclass(class_, Exception):
        members |= {*vars(class_("message"))}
    attributes = []
    for member in sorted(m for m in members if not m.startswith("_") or _SPECIAL_METHODS(m)):
        value = getattr(class_, member, None)
        if inspect.isfunction(value) or inspect.ismethod(value):
            yield f"{name}.{member}", _callable(value)
        else:
            attributes.append(member)
    bases = [b.__name__ for b in class_.__mro__[1:-1] if b.__name__ in public or _is_built_in(b)]
    has_signature = not issubclass(class_, Exception) or inspect.isfunction(class_.__init__)
    facts = _callable(class_) if has_signature else {}
    yield name, facts | {"attributes": attributes, "bases": bases}


def _is_built_in(class_: type) -> bool:
    return class_.__module__ in ("builtins", "collections.abc")


def _callable(function: Callable[..., Any]) -> Facts:
    facts = _parameters(inspect.signature(function))
    return facts | {"is_async": inspect.iscoroutinefunction(function)}


def _parameters(signature: inspect.Signature) -> Facts:
    places, defaults, required = {}, {}, []
    given = [each for name, each in signature.parameters.items() if name not in ("self", "cls")]
    for position, each in enumerate(given, 1):
        if each.name.startswith("_"):
            continue
        places[each.name] = {
            each.POSITIONAL_ONLY: f"{position} only",
            each.POSITIONAL_OR_KEYWORD: str(position),
            each.VAR_POSITIONAL: f"{position} and later",
            each.KEYWORD_ONLY: "keyword",
            each.VAR_KEYWORD: "any keyword",
        }[each.kind]
        if each.default is not each.empty:
            defaults[each.name] = repr(each.default)
        elif each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            required.append(each.name)
    return {"parameters": places, "defaults": defaults, "requires": required}


def _plug_ins() -> Items:
    """They are read and not imported, since their libraries may be absent."""
    yield "plug-in settings", {"defaults": asdict(PlugInSettings(grammar="g")) | {"grammar": None}}
    folder = Path(treeproof_client.__file__).parent
    for library in ("spacy", "stanza", "udapi"):
        files = [*folder.glob(f"{library}.py"), *sorted(folder.glob(f"{library}/*.py"))]
        tree = ast.parse("\n".join(file.read_text() for file in files))
        yield from _plug_in(f"plug-in {library}", tree)


def _plug_in(name: str, tree: ast.Module) -> Items:
    constants = {}
    for node in tree.body:
        if isinstance(node, ast.Assign):
            targets, values = (getattr(side, "elts", None) for side in (*node.targets, node.value))
            pairs = zip(targets, values, strict=True) if targets else [(*node.targets, node.value)]
            constants |= {ast.unparse(target): value for target, value in pairs}
    public = ast.literal_eval(constants["__all__"])
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and re.search(
            r"set_extension|add_property|register_processor|factory$", ast.unparse(node.func)
        ):
            registered = ast.literal_eval(constants.get(ast.unparse(node.args[0]), node.args[0]))
            yield f"{name} {ast.unparse(node.func)} {registered}", {}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and node.name in public:
            yield f"{name} {node.name}", _written_parameters(node)
        elif isinstance(node, ast.FunctionDef) and "Language.factory" in ast.unparse(node):
            yield f"{name} config", {"names": [each.arg for each in node.args.args[2:]]}
        elif isinstance(node, ast.ClassDef) and node.name in public:
            for method in node.body:
                if isinstance(method, ast.FunctionDef) and not re.match("_[a-z]", method.name):
                    yield f"{name} {node.name}.{method.name}", _written_parameters(method)


def _written_parameters(function: ast.FunctionDef) -> Facts:
    for node in ast.walk(function.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    stub = eval(f"lambda {ast.unparse(function.args)}: None", {})
    return _parameters(inspect.signature(stub))


def _javascript_sources() -> str:
    """Return them without comments. schema.ts is generated from the routes."""
    files = sorted((ROOT / "clients/javascript/src").rglob("*.ts"))
    text = "\n".join(file.read_text() for file in files if file.name != "schema.ts")
    return re.sub(r"(?s)/\*\*.*?\*/|(?m:^ *// [^\n]*)", "", text)


def _javascript() -> Items:
    sources = _javascript_sources()
    index = (ROOT / "clients/javascript/src/index.ts").read_text()
    exports = re.findall(r"(?m)^export (?:class|interface|type|function|const) (\w+)", index)
    for listed in re.findall(r"(?m)^export (?:type )?\{([^}]*)\}", index):
        exports += [each.split()[-1] for each in listed.split(",") if each.strip()]
    types = dict(re.findall(r"(?ms)^(?:export )?type (\w+)[^=]*=(.*?);$", sources))
    bodies = dict(re.findall(r"(?ms)^export (?:class|interface) (\w+)[^{]*\{(.*?)^\}", sources))
    for name in exports:
        body = bodies.get(name, "")
        fields = re.findall(r"(?m)^  (?:readonly |override )?(\w+)\??(?::| =)", body)
        yield f"javascript {name}", {"attributes": sorted(fields)}
        for is_async, method, text in re.findall(r"(?ms)^  (async )?(\w+)\((.*?)\) \{$", body):
            facts = _javascript_parameters(text, types | bodies)
            yield f"javascript {name}.{method}", facts | {"is_async": bool(is_async)}


def _javascript_parameters(text: str, types: dict[str, str]) -> Facts:
    places, defaults, required, options = {}, {}, [], set()
    for position, parameter in enumerate(_split_at_commas(text), 1):
        declaration, _, default = parameter.partition(" = ")
        name, mark, type_ = re.findall(r"(?s)(\{.*?\}|\w+)(\??): (.*)", declaration)[0]
        name = "options" if name.startswith("{") else name
        places[name] = str(position)
        if default:
            defaults[name] = default
        elif not mark:
            required.append(name)
        options |= _javascript_options(type_, types)
    facts = {"parameters": places, "defaults": defaults, "requires": required}
    return facts | {"options": sorted(options)}


def _javascript_options(type_: str, types: dict[str, str]) -> set[str]:
    """Return the keys that a type adds to those of its route's query."""
    keys = {*re.findall(r"[{;\n]\s*(\w+)\??:", type_)}
    for listed in re.findall(r"Record<([^,]*),", type_):
        keys |= {*re.findall(r'"(\w+)"', listed)}
    for name in {*re.findall(r"\w+", type_)} & types.keys() - {"Query", "Route"}:
        keys |= _javascript_options(types[name], {k: v for k, v in types.items() if k != name})
    return keys


def _split_at_commas(text: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character in "<{[(") - (character in ">}])")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


def main() -> None:
    found = find()
    if RECORD.exists() and (lost := breaks(json.loads(RECORD.read_text()), found)):
        sys.exit("\n".join([*lost, f"Restore these, or delete their lines from {RECORD.name}."]))
    lines = (f"{json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}" for k, v in found.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
