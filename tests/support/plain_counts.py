"""The count methods in plain Python, as docs/methods.md words them. The kernels' twin."""

from collections import Counter
from itertools import combinations, pairwise

from tests.support.trees import is_tree


class Tree:
    """Node 0 is the virtual root."""

    def __init__(self, text):
        words = [word.split("/") for word in text.split()]
        self.tags = ["ROOT", *(word[1] for word in words)]
        self.heads = [None, *(int(word[2]) for word in words)]
        self.labels = ["TOP", *(word[3] for word in words)]
        self.nodes, self.words = range(len(self.tags)), range(1, len(self.tags))

    def moved(self, word, head, label):
        tree = Tree("")
        vars(tree).update(vars(self), heads=[*self.heads], labels=[*self.labels])
        tree.heads[word], tree.labels[word] = head, label
        return tree

    def members(self, head):
        return [node for node in self.nodes if head in (node, self.heads[node])]

    def rule(self, head):
        return tuple(
            f"{self.tags[node]}-H" if node == head else f"{self.labels[node]}:{self.tags[node]}"
            for node in self.members(head)
        )

    def place(self, word):
        return self.members(self.heads[word]).index(word)

    def ngrams(self, head, longest, holding=None):
        rule = ("START", *self.rule(head), "END")
        for start, end in combinations(range(len(rule)), 2):
            if end - start < longest and (not holding or start <= self.place(holding) + 1 <= end):
                yield rule[start : end + 1]

    def other_heads(self, word):
        def crosses(head, other):
            (a, b), (c, d) = sorted((word, head)), sorted((other, self.heads[other]))
            return a < c < b < d or c < a < d < b

        return [
            head
            for head in self.nodes
            if head not in (word, self.heads[word])
            and not any(crosses(head, other) for other in self.words if other != word)
        ]

    def pair(self, one, other):
        return self.tags[min(one, other)], self.tags[max(one, other)]

    def arc(self, word):
        return *self.pair(word, self.heads[word]), self.labels[word], self.heads[word] < word

    def comparable(self, head):
        return ("label", self.labels[head]), ("tag", self.tags[head])


def subrules(rule, keeping=None):
    return [rule[:n] + rule[n + 1 :] for n in range(len(rule)) if n != keeping]


def weight(formula, actual, simulated):
    ratio = (actual + 1) / (simulated + 1)
    if actual:
        return {"0": actual, "E": 1 + actual * ratio}.get(formula, actual * ratio)
    if not simulated or formula in "0A":
        return 0
    if formula.startswith("C"):
        return ratio - (float(formula[1:]) - 1) / float(formula[1:])
    return ratio - 1 if formula == "D" else ratio


class Grammar:
    def __init__(self, trees, longest):
        self.longest = longest
        self.actual, self.simulated, self.counts = Counter(), Counter(), Counter()
        self.uses = {(t.tags[w], t.labels[w], t.heads[w] == 0) for t in trees for w in t.words}
        for tree in trees:
            for node in tree.nodes:
                self._count_rule(tree, node)
            self.counts.update(tree.pair(*nodes) for nodes in combinations(tree.nodes, 2))
            for word in tree.words:
                self.counts[tree.arc(word)] += 1
                for head in tree.other_heads(word):
                    for label in self.labels_of(tree.tags[word]):
                        self.simulated.update(
                            tree.moved(word, head, label).ngrams(head, longest, word)
                        )

    def _count_rule(self, tree, head):
        rule = tree.rule(head)
        self.actual.update(tree.ngrams(head, self.longest))
        self.counts["rule", tree.labels[head], rule] += 1
        for among in tree.comparable(head):
            self.counts.update(("subrule", among, subrule) for subrule in subrules(rule))
            self.counts.update(("bigram", among, two) for two in pairwise(("START", *rule, "END")))

    def labels_of(self, tag, on_root=(True, False)):
        return {label for t, label, where in self.uses if t == tag and where in on_root}

    def score(self, tree, word, method, formula):
        head, place = tree.heads[word], tree.place(word)
        rule = tree.rule(head)
        if method == "frequency":
            return self.counts["rule", tree.labels[head], rule]
        if method == "pos-pair":
            return self.counts[tree.arc(word)] / (self.counts[tree.pair(word, head)] or 1)
        if method in ("whole-rule", "bigram"):
            bigrams = [*pairwise(("START", *rule, "END"))][place : place + 2]
            kind, parts = ("subrule", subrules(rule, place)) if "-" in method else (method, bigrams)
            return max(sum(self.counts[kind, by, p] for p in parts) for by in tree.comparable(head))
        bigram = {"all": 1, "high": 0, "wall": 0.01}[method]
        return sum(
            weight(formula, self.actual[ngram], self.simulated[ngram])
            * (bigram if len(ngram) == 2 else 1)
            for ngram in tree.ngrams(head, self.longest, word)
        )

    def revisions(self, tree, word, kind):
        """Every revision that is allowed, as a head and a label."""
        for head in [tree.heads[word], *filter(None, tree.other_heads(word))]:
            if kind == "any":
                yield from ((head, label) for label in self.labels_of(tree.tags[word]))
            elif kind == "tree" and is_tree(tree.moved(word, head, "").heads[1:]):
                yield from ((head, label) for label in self.labels_of(tree.tags[word], [not head]))
