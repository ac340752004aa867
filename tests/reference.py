"""Slow, obvious definitions to hold the engines against. Nodes are read through public views."""

from explorer.core import (
    Concat,
    Create,
    Delete,
    Drop,
    Extract,
    Group,
    Insert,
    Introduce,
    Move,
    Rename,
    Repeat,
    Replace,
    Slice,
    Split,
)


def kappa(text, base, modulus):
    """The paper's fingerprint: the sum of text[i] * base^(n - 1 - i)."""
    value = 0
    for char in text:
        value = (value * base + ord(char)) % modulus
    return value


def lce(s, i, t, j):
    length = 0
    while i + length < len(s) and j + length < len(t) and s[i + length] == t[j + length]:
        length += 1
    return length


def spell(node):
    if node is not None and hasattr(node._node, "text"):  # the array engine's only node
        return node._node.text
    return "" if node is None else spell(node.left) + (node.char or "") + spell(node.right)


def height(node):
    return -1 if node is None else 1 + max(height(node.left), height(node.right))


def shape(node):
    """Nested (left, character, right); a leaf is its character."""
    if node is None:
        return None
    if node.left is None and node.right is None:
        return node.char
    return shape(node.left), node.char, shape(node.right)


def nodes(*strings):
    """The distinct nodes of the strings, by id."""
    found = {}
    pending = [string.root for string in strings]
    while pending:
        node = pending.pop()
        if node is not None and node.id not in found:
            found[node.id] = node
            pending += [node.left, node.right]
    return found


def version_nodes(version):
    return nodes(*version.strings.values())


def new_nodes(version):
    """The version's nodes that no older version holds, by id."""
    older = version.history.versions[: version.id]
    known = nodes(*(string for other in older for string in other.strings.values()))
    return {key: node for key, node in version_nodes(version).items() if key not in known}


def fields(node):
    """Everything that a node stores, with its children by id."""
    left, right = (child and child.id for child in (node.left, node.right))
    return left, right, node.char, node.size, node.height, node.fingerprint, node.power


def check_nodes(found, forest):
    """Assert each node's stored fields, from the text that it spells, and its balance."""
    for node in found:
        text = spell(node)
        assert node.size == len(text)
        assert node.height == height(node)
        assert node.fingerprint == kappa(text, forest.base, forest.modulus)
        assert node.power == pow(forest.base, len(text), forest.modulus)
        assert forest.engine == "splay" or abs(height(node.left) - height(node.right)) <= 1
        children = (node.left is not None) + (node.right is not None)
        if forest.engine == "grammar":
            assert children == (2 if node.char is None else 0)
        elif forest.engine == "array":
            assert (children, node.char) == (0, None)
        else:
            assert len(node.char) == 1


def check_string(string, text, forest):
    assert str(string) == spell(string.root) == text
    assert len(string) == len(text)
    check_nodes(nodes(string).values(), forest)


def edited(texts, edit, versions):
    """What a valid edit makes of a dict of texts; `versions` holds such a dict for each id."""
    texts = dict(texts)

    def piece(text):
        if isinstance(text, str):
            return text
        lender = getattr(text.version, "id", text.version)
        return (texts if lender is None else versions[lender])[text.name][text.start : text.stop]

    old = texts.get(getattr(edit, "name", None))
    match edit:
        case Group(edits):
            for step in edits:
                texts = edited(texts, step, versions)
        case Create(name, text):
            texts[name] = piece(text)
        case Insert(name, at, text):
            texts[name] = old[:at] + piece(text) + old[at:]
        case Delete(name, start, stop):
            texts[name] = old[:start] + old[stop:]
        case Replace(name, start, stop, text):
            texts[name] = old[:start] + piece(text) + old[stop:]
        case Move(name, start, stop, to):
            rest = old[:start] + old[stop:]
            texts[name] = rest[:to] + old[start:stop] + rest[to:]
        case Split(name, at, into):
            texts[name], texts[into] = old[:at], old[at:]
        case Extract(name, start, stop, into):
            texts[name], texts[into] = old[:start] + old[stop:], old[start:stop]
        case Introduce(name, at, source, version):
            texts[name] = old[:at] + piece(Slice(source, version=version)) + old[at:]
        case Concat(name, source, into, version):
            texts[into or name] = old + piece(Slice(source, version=version))
        case Repeat(name, times):
            texts[name] = old * times
        case Rename(name, into):
            texts[into] = texts.pop(name)
        case Drop(name):
            del texts[name]
        case _:
            raise NotImplementedError(edit)
    return texts


def texts_of(version):
    return {name: str(string) for name, string in version.strings.items()}
