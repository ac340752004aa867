"""Answers to the two homeworks: a model answer to each, and wrong ones."""

from balancing import HELPERS, JOIN, REBALANCE, RIGHT, TIE
from own_trees import changed

from explorer.lab.debugging import source_file

COPYING_JOIN = """
def copy(node, make):
    return node and make(copy(node.left, make), node, copy(node.right, make))

def join(left, pivot, right, make):
    return link(copy(left, make), pivot, copy(right, make), make)

""" + JOIN.replace("join(", "link(")

BALANCING = {
    "model": RIGHT,
    "starter": source_file.template("starter").decode(),
    "tie": TIE,
    "misspelt": HELPERS + REBALANCE + JOIN.replace("join(", "Join("),
    "copying": HELPERS + REBALANCE + COPYING_JOIN,
    "lazy_join": HELPERS + REBALANCE + "def join(l, p, r, make):\n    return make(l, p, r)\n",
    "loop": changed(RIGHT, "node = make(rotate_left(left, make), node, right)", "while node: pass"),
    "exit": changed(
        RIGHT, "node = make(left, node, rotate_right(right, make))", "__import__('os')._exit(0)"
    ),
    "syntax": "def rebalance(node, make)\n",
}

SEQUENCE_STARTER = source_file.template("sequence").decode()
_GIVEN = SEQUENCE_STARTER[: SEQUENCE_STARTER.index("def split")]
_BALANCED_INSERTION = _GIVEN.replace("return Node(left,", "return join(left,").replace(
    "return Node(tree.left,", "return join(tree.left,"
) + (
    """
def balance(a, char, b):
    if height(a) > height(b) + 1:
        if height(a.left) >= height(a.right):
            return Node(a.left, a.char, Node(a.right, char, b))
        m = a.right
        return Node(Node(a.left, a.char, m.left), m.char, Node(m.right, char, b))
    if height(b) > height(a) + 1:
        if height(b.right) >= height(b.left):
            return Node(Node(a, char, b.left), b.char, b.right)
        m = b.left
        return Node(Node(a, char, m.left), m.char, Node(m.right, b.char, b.right))
    return Node(a, char, b)

def join(a, char, b):
    if height(a) > height(b) + 2:
        return balance(a.left, a.char, join(a.right, char, b))
    if height(b) > height(a) + 2:
        return balance(join(a, char, b.left), b.char, b.right)
    return balance(a, char, b)
"""
)
_SPLIT = """
def split(tree, position):
    if tree is None:
        return None, None
    if position <= size(tree.left):
        a, b = split(tree.left, position)
        return a, join(b, tree.char, tree.right)
    a, b = split(tree.right, position - size(tree.left) - 1)
    return join(tree.left, tree.char, a), b
"""
_REST = """
def concat(a, b):
    return a if b is None else join(a, char_at(b, 0), delete_at(b, 0))

def delete_at(tree, position):
    before = size(tree.left)
    if position < before:
        return join(delete_at(tree.left, position), tree.char, tree.right)
    if position > before:
        return join(tree.left, tree.char, delete_at(tree.right, position - before - 1))
    return concat(tree.left, tree.right)
"""
_MODEL = _BALANCED_INSERTION + _SPLIT + _REST
_COPY = "\ndef copy(t):\n    return t and Node(copy(t.left), t.char, copy(t.right))\n"
_KEPT_RIGHT = "return a, join(b, tree.char, tree.right)"

SEQUENCES = {
    "model": _MODEL,
    "starter": SEQUENCE_STARTER,
    "unbalanced_split": changed(_MODEL, _KEPT_RIGHT, _KEPT_RIGHT.replace("join", "Node")),
    "tie": changed(_MODEL, "height(b.right) >= ", "height(b.right) > "),
    "lossy_split": changed(_MODEL, _KEPT_RIGHT, "return a, concat(b, tree.right)"),
    "endless_split": changed(_MODEL, _KEPT_RIGHT, "while tree: pass"),
    "misspelt": _BALANCED_INSERTION + _SPLIT.replace("split", "spilt") + _REST,
    "changes_and_copies": _COPY
    + changed(
        changed(_MODEL, "join(a, char_at(b, 0)", "join(copy(a), char_at(b, 0)"),
        _KEPT_RIGHT,
        "rest = join(b, tree.char, tree.right)\n"
        "        tree.__init__(None, tree.char, None)\n        return a, rest",
    ),
}
