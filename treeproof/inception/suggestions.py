"""Adding predicted arcs to a document's XMI, and leaving everything else as it was.

cassis could write the whole document again, but that takes three times as long as reading it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lxml import etree

from treeproof.errors import printable
from treeproof.inception.messages import LAYER

_ID = "{http://www.omg.org/XMI}id"
_VIEW = "{http:///uima/cas.ecore}View"
_PACKAGE, _, _TYPE = LAYER.rpartition(".")
_NAMESPACE = f"http:///{_PACKAGE.replace('.', '/')}.ecore"


class XmiArc(NamedTuple):
    """An arc between the two tokens that have these XMI ids."""

    governor: int
    dependent: int
    features: Mapping[str, str | float | bool]


def with_suggestions(xmi: str, suggestions: Sequence[XmiArc]) -> str:
    """The XMI is not validated here, so cassis must have read it first."""
    root = etree.fromstring(xmi.encode())
    elements = {int(element.get(_ID)): element for element in root if element.get(_ID)}
    views = {view.get("sofa"): view for view in root.iterfind(_VIEW)}
    added: dict[str, list[str]] = {sofa: [] for sofa in views}
    for xmi_id, (governor, dependent, features) in enumerate(suggestions, max(elements) + 1):
        # An arc has the offsets of its dependent. Copying them keeps them in UTF-16 units.
        place = {name: elements[dependent].get(name, "0") for name in ("sofa", "begin", "end")}
        values = {_ID: xmi_id, **place, "Governor": governor, "Dependent": dependent, **features}
        attributes = {name: _written(value) for name, value in values.items()}
        arc = root.makeelement(f"{{{_NAMESPACE}}}{_TYPE}", attributes, {"dependency": _NAMESPACE})
        views[place["sofa"]].addprevious(arc)
        added[place["sofa"]].append(str(xmi_id))
    for sofa, view in views.items():
        view.set("members", " ".join([*view.get("members", "").split(), *added[sofa]]))
    written: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return written.decode()


def _written(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else printable(str(value))
