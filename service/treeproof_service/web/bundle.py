"""Joining the page's modules into one script, for a report that cannot load other files.

The modules must keep to two forms: `import { a, b } from "./x.js";`, and `export` before a
function, a class or a constant.
"""

import json
import re
from pathlib import Path

from treeproof_service.web import FOLDER

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)
_STYLE_SHEET = re.compile(r'rel="stylesheet" href="web/([^"]+)"')


def script(entry: str) -> str:
    """Wrap each module in a scope of its own, and put it after the modules that it imports."""
    folder = FOLDER.resolve()
    modules: dict[str, str] = {}

    def add(path: Path) -> str:
        name = f"modules[{json.dumps(path.relative_to(folder).as_posix())}]"
        if name not in modules:
            source = _IMPORT.sub(
                lambda found: f"const {found[1]} = {add((path.parent / found[2]).resolve())};",
                path.read_text(encoding="utf-8"),
            )
            exported = ", ".join(own for _, own in _EXPORT.findall(source))
            body = _EXPORT.sub(r"\1", source)
            modules[name] = f"{name} = (() => {{\n{body}return {{ {exported} }};\n}})();\n"
        return name

    add(folder / entry)
    return "const modules = {};\n" + "".join(modules.values())


def style() -> str:
    """Join the style sheets that the served page links to."""
    names = _STYLE_SHEET.findall((FOLDER / "index.html").read_text(encoding="utf-8"))
    return "".join((FOLDER / name).read_text(encoding="utf-8") for name in names)
