"""Seeded changes to Penn trees. They use nltk, and none of the code that must find them."""

import random
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from nltk import Tree

_LABELS = ("NP", "VP", "PP", "ADJP", "ADVP", "NML", "S")
_TAGS = ("NN", "NNS", "JJ", "VBN", "RB", "IN")


class Site(NamedTuple):
    """A constituent. Its words count from 1, and `end` is the last."""

    line: int
    start: int
    end: int
    node: Tree
    parent: Tree


def overt(tree: Tree) -> list[str]:
    return [word for word, tag in tree.pos() if tag != "-NONE-"]


def recurring(trees: list[Tree]) -> list[list[Site]]:
    """Return the sites of each string of 2 to 10 words that is a constituent in several trees."""
    sites: defaultdict[tuple[str, ...], dict[tuple[int, int], Site]] = defaultdict(dict)

    def visit(line: int, parent: Tree, start: int) -> None:
        for node in parent:
            words = overt(node)
            if node.height() > 2:
                if 2 <= len(words) <= 10:
                    site = Site(line, start, start + len(words) - 1, node, parent)
                    sites[tuple(words)][line, start] = site
                visit(line, node, start)
            start += len(words)

    for line, tree in enumerate(trees, 1):
        visit(line, tree, 1)
    return [[*each.values()] for each in sites.values() if len({line for line, _ in each}) > 1]


def category(node: Tree) -> str:
    return node.label().replace("=", "-").split("-")[0]


def rebracket(site: Site, chance: random.Random) -> bool:
    """Take out a bracket around several words, or put one around two sisters."""
    node = site.node
    inner = [n for n, child in enumerate(node) if len(overt(child)) > 1 and len(child) > 1]
    if inner:
        index = chance.choice(inner)
        node[index : index + 1] = list(node[index])
    elif len(node) > 2 and all(map(overt, node)):
        index = chance.randrange(len(node) - 1)
        node[index : index + 2] = [Tree("NML", node[index : index + 2])]
    else:
        return False
    return True


def relabel(site: Site, chance: random.Random) -> bool:
    """Give another label to the site's own phrase, or to any phrase inside it."""
    node = chance.choice([*site.node.subtrees(lambda each: each.height() > 2 and overt(each))])
    old = category(node)
    node.set_label(chance.choice([x for x in _LABELS if x != old]) + node.label()[len(old) :])
    return True


def retag(site: Site, chance: random.Random) -> bool:
    leaf = chance.choice([*site.node.subtrees(lambda each: each.height() == 2 and overt(each))])
    leaf.set_label(chance.choice([tag for tag in _TAGS if tag != leaf.label()]))
    return True


def adjoin(site: Site, chance: random.Random) -> bool:
    """Adjoin a modifier of new words outside the string. That is not an inconsistency."""
    modifier = Tree.fromstring(f"(PP (IN at{site.line}) (NP (NN place{site.line})))")
    site.node[:] = [Tree(category(site.node), list(site.node)), modifier]
    return True


Change = Callable[[Site, random.Random], bool]


def plant(trees: list[Tree], changes: list[Change], count: int) -> list[tuple[Change, Site]]:
    """Make the changes in rotation, each in another string and another tree.

    One instance of each string stays unchanged.
    """
    chance, strings = random.Random(1), recurring(trees)
    chance.shuffle(strings)
    planted: list[tuple[Change, Site]] = []
    used: set[int] = set()
    for sites in strings:
        site = chance.choice(sites)
        spared = next((s.line for s in sites if s.line != site.line and s.line not in used), None)
        change = changes[len(planted) % len(changes)]
        if site.line not in used and spared and change(site, chance):
            planted.append((change, site))
            used |= {site.line, spared}
        if len(planted) == count:
            break
    return planted
