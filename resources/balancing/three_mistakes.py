"""This balancing has three classic mistakes.

Mend one and save: the debugger then finds the next.

Nodes have left, right, char and height, and never change.
An empty subtree is None. make(left, model, right) gives a
new node with the model's character.
"""


def height(node):
    return -1 if node is None else node.height


def rotate_right(node, make):
    child = node.left
    lower = make(child.right, node, node.right)
    return make(child.left, child, lower)


def rotate_left(node, make):
    child = node.right
    lower = make(node.left, node, None)
    return make(lower, child, child.right)


def rebalance(node, make):
    """Its sides differ in height by 2."""
    left, right = node.left, node.right
    if height(left) > height(right):
        return rotate_right(node, make)
    if height(right.right) > height(right.left):
        return rotate_left(node, make)
    turned = rotate_right(right, make)
    return rotate_left(make(left, node, turned), make)
