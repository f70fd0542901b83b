"""Requests as INCEpTION's ExternalRecommender.java makes them.

The XMI is written and read here without cassis, so that its offsets are checked independently.
"""

from functools import cache
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import cassis

from tests.support.trees import rows

LAYER = "de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency"
_DKPRO = "http:///de/tudarmstadt/ukp/dkpro/core/api"
_NAMESPACES = {
    "xmi": "http://www.omg.org/XMI",
    "cas": "http:///uima/cas.ecore",
    "seg": f"{_DKPRO}/segmentation/type.ecore",
    "pos": f"{_DKPRO}/lexmorph/type/pos.ecore",
    "dep": f"{_DKPRO}/syntax/type/dependency.ecore",
}


@cache
def type_system():
    types = cassis.load_dkpro_core_typesystem()
    for name, kind in {
        "inception_internal_predicted": "Boolean",
        "DependencyType_score": "Double",
        "DependencyType_score_explanation": "String",
        "DependencyType_correction": "Boolean",
    }.items():
        types.create_feature(LAYER, name, f"uima.cas.{kind}")
    return types.to_xml()


def utf16_length(text):
    return len(text.encode("utf-16-le")) // 2


def xmi(conllu):
    """A head of _ gives no arc. Each edge in DEPS is an arc of the flavor in MISC, or enhanced."""
    text, length, elements = [], 0, []

    def add(tag, **features):
        values = " ".join(f"{name}={quoteattr(str(value))}" for name, value in features.items())
        elements.append(f'<{tag} xmi:id="{len(elements) + 2}" sofa="1" {values}/>')
        return len(elements) + 1

    for words in rows(conllu):
        start, tokens, spans = length, [], []
        for _, form, lemma, upos, *_ in words:
            spans.append({"begin": length, "end": length + utf16_length(form)})
            parts = {"pos": add("pos:POS", **spans[-1], coarseValue=upos)}
            parts["lemma"] = add("seg:Lemma", **spans[-1], value=lemma)
            tokens.append(add("seg:Token", **spans[-1], **parts))
            text.append(form)
            length = spans[-1]["end"] + 1
        add("seg:Sentence", begin=start, end=length - 1)
        for token, span, (*_, head, label, deps, misc) in zip(tokens, spans, words, strict=True):
            flavor = misc if misc == "basic" else "enhanced"
            edges = [(*edge.split(":", 1), flavor) for edge in deps.split("|") if deps != "_"]
            for source, name, kind in [(head, label, "basic")] * (head != "_") + edges:
                ends = {"Governor": tokens[int(source) - 1] if int(source) else token}
                ends["Dependent"] = token
                tag = "dep:Dependency" if int(source) else "dep:ROOT"
                add(tag, **span, **ends, DependencyType=name, flavor=kind)
    declared = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _NAMESPACES.items())
    sofa = f'sofaID="_InitialView" mimeType="text" sofaString={quoteattr(" ".join(text))}'
    members = " ".join(map(str, range(2, len(elements) + 2)))
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><xmi:XMI {declared} xmi:version="2.0">'
        f'<cas:NULL xmi:id="0"/>{"".join(elements)}<cas:Sofa xmi:id="1" sofaNum="1" {sofa}/>'
        f'<cas:View sofa="1" members="{members}"/></xmi:XMI>'
    )


def request(*conllus, project=7, training=False, **metadata):
    documents = [{"xmi": xmi(c), "documentId": n, "userId": "ann"} for n, c in enumerate(conllus)]
    usual = {"layer": LAYER, "feature": "DependencyType", "projectId": project}
    usual |= {"anchoringMode": "singleToken", "crossSentence": False}
    return {
        "metadata": {**usual, "range": {"begin": 0, "end": 5}, **metadata},
        "typeSystem": type_system(),
        "tagsets": [],
        **({"documents": documents} if training else {"document": documents[0]}),
    }


def arcs(document):
    """The features of each arc, with the text at its offsets and at those of its two ends."""
    root = ElementTree.fromstring(document)
    units = root.find("cas:Sofa", _NAMESPACES).get("sofaString").encode("utf-16-le")
    by_id = {element.get(f"{{{_NAMESPACES['xmi']}}}id"): element for element in root}

    def text(element):
        return units[2 * int(element.get("begin")) : 2 * int(element.get("end"))].decode("utf-16")

    return [
        {**arc.attrib, "text": text(arc)}
        | {end: text(by_id[arc.get(end)]) for end in ("Governor", "Dependent")}
        for arc in root.findall("dep:*", _NAMESPACES)
    ]


def suggestions(document):
    return [arc for arc in arcs(document) if arc.get("inception_internal_predicted") == "true"]
