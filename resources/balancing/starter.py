"""Your own AVL balancing, for the real engine to call.

Save this file, and the debugger runs it again. Or run:
    feavl debug THIS_FILE

Nodes are read but never changed, since versions share them:
    node.left, node.right   subtrees; None if there is none
    node.char               None for a rule of a grammar
    node.height             0 for a leaf
    node.size               the length of its text
Compare nodes with ==, and not with `is`.

make(left, model, right) gives a new node over those two
subtrees, with the model's character. A tree's text is its
left side, then its own character, then its right side.
"""


def height(node):
    return -1 if node is None else node.height


def rotate_right(node, make):
    # The left child rises, and the text stays as it is.
    #
    #        node            child
    #        /  \            /   \
    #     child  C    =>    A    node
    #     /  \                   /  \
    #    A    B                 B    C
    child = node.left
    lower = make(child.right, node, node.right)
    return make(child.left, child, lower)


def rebalance(node, make):
    # Each side of node is balanced, but their heights
    # differ by 2. Return a tree with the same text, in
    # which no node's sides differ by more than 1.
    if height(node.left) > height(node.right):
        # Is this one rotation always enough?
        return rotate_right(node, make)
    # Write rotate_left, and the cases of a tall right side.
    return node


# When rebalance passes, remove the # signs and write join.
#
# def join(left, pivot, right, make):
#     # Return one balanced tree for left, the pivot's
#     # character, and right. The sides are balanced and may
#     # have any heights. Use the pivot only as a model.
#     return make(left, pivot, right)
