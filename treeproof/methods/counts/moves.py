"""Moving a word to another head, as simulations and revisions both do."""

from treeproof.compute.kernel import inline, leaf
from treeproof.compute.sequence_hashing import Keys
from treeproof.methods.counts.rules import NO_NODE, Rules, rule_of
from treeproof.methods.counts.vocabulary import Integers

# A long chain gives each word hundreds of heads to move to. Ordinary text stays below this.
HEADS_EACH_SIDE = 32
MOST_HEADS = 2 * HEADS_EACH_SIDE


@leaf
def other_heads(rules: Rules, word: int, out: Integers) -> int:
    """List the other heads whose arc to the word would cross none, and return how many.

    An arc crosses none when every word under it has all its arcs under it too.
    """
    found, reach = 0, word
    for head in range(word - 1, rules.roots[word] - 1, -1):
        if head <= reach and head != rules.heads[word]:
            out[found] = head
            found += 1
        if rules.rightmost[head] > word or found == HEADS_EACH_SIDE:
            break
        reach = min(reach, rules.leftmost[head])
    on_left, reach = found, word
    for head in range(word + 1, rules.ends[word]):
        if head >= reach and head != rules.heads[word]:
            out[found] = head
            found += 1
        if rules.leftmost[head] < word or found - on_left == HEADS_EACH_SIDE:
            break
        reach = max(reach, rules.rightmost[head])
    return found


@inline
def open_place(rules: Rules, word: int, head: int, scratch: Keys) -> tuple[Keys, int]:
    """Copy the head's rule with a place for the word, and return the copy and that place."""
    rule = rule_of(rules, head)
    is_new = rules.heads[word] != head
    place = 0
    while rules.members[rules.starts[head] + place] < word:
        scratch[place] = rule[place]
        place += 1
    for index in range(place, len(rule)):
        scratch[index + is_new] = rule[index]
    return scratch[: len(rule) + is_new], place


@leaf
def mark_subtree(rules: Rules, word: int, marks: Integers, stack: Integers) -> None:
    """Set `marks` to the word for the word and all below it."""
    stack[0], size = word, 1
    while size:
        size -= 1
        node = stack[size]
        marks[node] = word
        for slot in range(rules.starts[node] + 1, rules.starts[node + 1] - 1):
            if rules.members[slot] != node:
                stack[size] = rules.members[slot]
                size += 1


@leaf
def is_word(rules: Rules, node: int) -> bool:
    return bool(rules.heads[node] != NO_NODE)
