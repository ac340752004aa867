"""Your own persistent sequence, as an AVL tree.

Save this file, and the debugger runs it again. Or run:
    feavl debug THIS_FILE

A tree is its root, and the empty tree is None. Its text is
its left side, then its own character, then its right side.
Positions count from 0. No function may change a node, since
older versions share it: make new nodes over the old subtrees.
Keep the names of the functions, and add any helpers you like.
"""


class Node:
    def __init__(self, left, char, right):
        self.left, self.char, self.right = left, char, right
        self.height = 1 + max(height(left), height(right))
        self.size = size(left) + 1 + size(right)


def height(tree):
    return -1 if tree is None else tree.height


def size(tree):
    return 0 if tree is None else tree.size


def empty():
    return None


def insert_at(tree, position, char):
    # This copies one path, but does not balance it yet.
    if tree is None:
        return Node(None, char, None)
    before = size(tree.left)
    if position <= before:
        left = insert_at(tree.left, position, char)
        return Node(left, tree.char, tree.right)
    right = insert_at(tree.right, position - before - 1, char)
    return Node(tree.left, tree.char, right)


def char_at(tree, position):
    before = size(tree.left)
    if position < before:
        return char_at(tree.left, position)
    if position > before:
        return char_at(tree.right, position - before - 1)
    return tree.char


def split(tree, position):
    # Return two trees: before position, and the rest.
    raise NotImplementedError("write split")


def concat(a, b):
    # Return one tree: the text of a, then that of b.
    raise NotImplementedError("write concat")


def delete_at(tree, position):
    # Return the tree without the character at position.
    raise NotImplementedError("write delete_at")
