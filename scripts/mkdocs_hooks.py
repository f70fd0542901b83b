"""Adapting the pages, which are also read in the repository, to the site that MkDocs builds."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).parents[1]
_OUTSIDE = re.compile(r"(?<=\]\()\.\./([^)#]+)")
# Such as `python file=submit.py`, which tells the tests where to write a block.
_FENCE_WITH_FILE = re.compile(r"(?m)^(```\w+) file=\S+$")


def on_files(files: Files, config: Any) -> Files:
    """Copy each file that a page links to outside docs/. A missing one fails the build."""
    pages = files.documentation_pages()
    for path in sorted({path for page in pages for path in _OUTSIDE.findall(page.content_string)}):
        if (_ROOT / path).is_file():
            files.append(File.generated(config, path, abs_src_path=str(_ROOT / path)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _FENCE_WITH_FILE.sub(r"\1", _OUTSIDE.sub(r"\1", markdown))
