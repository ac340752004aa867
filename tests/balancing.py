"""Balancing code as a user might write it: right, and wrong in many ways."""

HELPERS = """\
def height(node):
    return -1 if node is None else node.height

def rotate_right(node, make):
    child = node.left
    lower = make(child.right, node, node.right)
    return make(child.left, child, lower)

def rotate_left(node, make):
    child = node.right
    lower = make(node.left, node, child.left)
    return make(lower, child, child.right)

"""
REBALANCE = """\
def rebalance(node, make):
    left, right = node.left, node.right
    if height(left) > height(right):
        if height(left.left) < height(left.right):
            node = make(rotate_left(left, make), node, right)
        return rotate_right(node, make)
    if height(right.right) < height(right.left):
        node = make(left, node, rotate_right(right, make))
    return rotate_left(node, make)

"""
JOIN = """\
def join(left, pivot, right, make):
    if height(left) > height(right) + 1:
        node = make(left.left, left, join(left.right, pivot, right, make))
    elif height(right) > height(left) + 1:
        node = make(join(left, pivot, right.left, make), right, right.right)
    else:
        return make(left, pivot, right)
    if abs(height(node.left) - height(node.right)) > 1:
        return rebalance(node, make)
    return node
"""
RIGHT = HELPERS + REBALANCE + JOIN
NO_DOUBLE = RIGHT.replace("height(left.left) < height(left.right)", "False")
TIE = RIGHT.replace("height(left.left) < ", "height(left.left) <= ")
LOST = RIGHT.replace("make(child.right, node,", "make(None, node,")


def rebalancing(*lines):
    return "def rebalance(node, make):\n" + "".join(f"    {line}\n" for line in lines)


def line_of(source, words):
    return next(k for k, line in enumerate(source.split("\n"), 1) if words in line)
