import json
import random
import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from itertools import permutations

import pytest
from places import ROOT

from explorer.core.support.progress import Cancelled, deadline, listening
from explorer.formats.errors import ReadError
from explorer.lab.debugging.own_trees import log_entries
from explorer.lab.debugging.own_trees.tree_log import examine_log
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Text


@dataclass(eq=False)
class Node:
    key: object
    left: "Node | None" = None
    right: "Node | None" = None
    height: int = 0
    size: int = 1


def height(node):
    return node.height if node else -1


class Avl:
    """A right tree, which logs the nodes that it makes or changes."""

    def __init__(self, persistent=False, leaf=0, name=int, order=lambda key: key, steps=False):
        self.persistent, self.leaf, self.name, self.order = persistent, leaf, name, order
        self.steps, self.lines, self.versions = steps, [], [None]
        self.ids, self.free, self.changed = {}, [], {}

    def make(self, model, left, right):
        node = replace(model) if self.persistent else model
        node.left, node.right = left, right
        node.height = 1 + max(height(left), height(right))
        node.size = 1 + sum(side.size for side in (left, right) if side)
        if node not in self.ids:
            self.ids[node] = self.free.pop() if self.free else self.name(len(self.ids))
        self.changed[self.ids[node]] = {
            "id": self.ids[node],
            "label": str(node.key),
            "left": self.ids.get(left),
            "right": self.ids.get(right),
            "height": node.height + self.leaf,
            "size": node.size,
        }
        if self.steps:
            self.log("made", {"piece": self.ids[node]}, step=True)
        return node

    def balanced(self, node, left, right):
        make = self.make
        if height(left) > height(right) + 1:
            a, b = left.left, left.right
            if height(a) >= height(b):
                return make(left, a, make(node, b, right))
            return make(b, make(left, a, b.left), make(node, b.right, right))
        if height(right) > height(left) + 1:
            a, b = right.left, right.right
            if height(b) >= height(a):
                return make(right, make(node, left, a), b)
            return make(a, make(node, left, a.left), make(right, a.right, b))
        return make(node, left, right)

    def insert(self, node, key):
        if node is None:
            return self.make(Node(key), None, None)
        if key == node.key:
            return node
        if self.order(key) < self.order(node.key):
            return self.balanced(node, self.insert(node.left, key), node.right)
        return self.balanced(node, node.left, self.insert(node.right, key))

    def delete(self, node, key):
        if node is None:
            return None
        if key == node.key:
            if not (node.left and node.right):
                self.free += [] if self.persistent else [self.ids[node]]
                return node.left or node.right
            after = node.right
            while after.left:
                after = after.left
            node = replace(node) if self.persistent else node
            node.key = key = after.key
        if self.order(key) < self.order(node.key):
            return self.balanced(node, self.delete(node.left, key), node.right)
        return self.balanced(node, node.left, self.delete(node.right, key))

    def log(self, note, roots, **more):
        self.lines.append({"note": note, "roots": roots, "nodes": [*self.changed.values()], **more})
        self.changed = {}

    def do(self, verb, key, version=-1):
        root = getattr(self, verb)(self.versions[version], key)
        self.versions.append(root)
        name = f"v{len(self.versions) - 1}" if self.persistent else "t"
        self.log(f"{verb} {key}", {name: self.ids.get(root)})


def node(key, left=None, right=None, **more):
    return {"id": key, "label": str(key), "left": left, "right": right, **more}


def line(note, roots, *nodes, **more):
    return {"note": note, "roots": roots, "nodes": list(nodes), **more}


def holding(note, labels, name="t"):
    """A line with a balanced tree of these labels, whose ids are their positions."""
    nodes = []

    def build(start, stop):
        if start == stop:
            return None
        middle = (start + stop) // 2
        sides = build(start, middle), build(middle + 1, stop)
        nodes.append(node(middle, *sides, label=str(labels[middle])))
        return middle

    return line(note, {name: build(0, len(labels))}, *nodes)


def growing(keys, order=None):
    return [holding(f"insert {k}", sorted(keys[: n + 1], key=order)) for n, k in enumerate(keys)]


def written(moment):
    marks = moment.picture.marks(900, 500, 1.0, LIGHT, moment.picture)
    return [mark.text for mark in marks if isinstance(mark, Text)]


def at_fault(report):
    steps = report.cards[-1].steps
    return steps.moments[steps.fault_step]


@pytest.fixture
def examine(tmp_path):
    def run(lines):
        path = tmp_path / "trees.jsonl"
        texts = (each if isinstance(each, str) else json.dumps(each) for each in lines)
        path.write_text("\n".join(texts) + "\n", encoding="utf-8")
        report = examine_log(path)
        assert all(written(moment) for moment in report.cards[-1].steps.moments[-3:])
        return report

    return run


@pytest.mark.parametrize("persistent", [False, True])
@pytest.mark.parametrize(
    "style",
    [
        {},
        {"leaf": 1, "name": hex},
        {"steps": True},
        {"order": str},
        {"order": lambda key: -key},
        {"order": lambda key: key * 7 % 41},
    ],
)
def test_a_right_tree_passes(examine, persistent, style):
    tree, rng = Avl(persistent, **style), random.Random(1)
    for _ in range(300):
        version = rng.randrange(-min(4, len(tree.versions)), 0) if persistent else -1
        tree.do(rng.choice(["insert", "insert", "delete"]), rng.randrange(40), version)
    report = examine(tree.lines)
    assert (report.fault, report.message) == (None, "The log passed: 300 operations.")
    assert report.checks == dict.fromkeys(
        ["text", "balance", "cycle", "field", "persistence"], True
    )
    assert len(report.cards) == 30


def test_each_card_starts_from_the_version_that_it_was_made_of(examine):
    tree = Avl(persistent=True)
    for key, version in [(2, -1), (1, -1), (3, -1), (4, 2)]:
        tree.do("insert", key, version)
    cards = examine(tree.lines).cards
    assert [card.title for card in cards] == ["insert 2", "insert 1", "insert 3", "insert 4"]
    assert [card.contents for card in cards] == ["2", "1 2", "1 2 3", "1 2 4"]
    assert [card.steps.text for card in cards] == ["", "2", "1 2", "1 2"]


def test_a_missing_rotation_breaks_the_balance(examine):
    report = examine(
        [*growing([1, 2]), "", line("", {"t": 1}, node(1, None, 2), node(2, None, 3), node(3))]
    )
    assert (report.fault, report.line, report.text) == ("balance", 4, "1 2")
    assert "node 1 with the balance +2" in report.message
    assert "balance +2" in written(at_fault(report))


@pytest.mark.parametrize("leaf", [0, 1])
@pytest.mark.parametrize("field", ["height", "size"])
def test_a_stale_field_is_told_as_the_log_counts(examine, leaf, field):
    tree = Avl(leaf=leaf)
    for key in (20, 10, 30, 40):
        tree.do("insert", key)
    root = tree.lines[-1]["nodes"][-1]
    root[field] -= 1
    report = examine(tree.lines)
    assert (report.fault, report.line) == ("field", 4)
    assert (
        f"{field} of node 20 at {root[field]}, though it is truly {root[field] + 1}"
        in report.message
    )


def test_a_stale_leaf_does_not_set_the_convention(examine):
    nodes = node(1, height=1), node(3, height=0), node(2, 1, 3, height=1)
    assert "node 1 at 1, though it is truly 0" in examine([line("", {"t": 2}, *nodes)]).message


def rope(left, right, whole):
    leaves = node(1, label="né", size=left), node(2, label="a😀b", size=right)
    return line("", {"r": 3}, *leaves, {"id": 3, "left": 1, "right": 2, "size": whole})


@pytest.mark.parametrize(
    "sizes", [(2, 3, 5), (1, 1, 2), (1, 1, 3), (3, 6, 9), (2, 4, 6), (None, None, 5)]
)
def test_a_rope_may_count_its_size_in_any_usual_way(examine, sizes):
    report = examine([rope(None, None, None), rope(*sizes)])
    assert (report.fault, report.checks["field"], report.cards[0].contents) == (
        None,
        True,
        "néa😀b",
    )


def test_a_rope_keeps_to_one_way_of_counting(examine):
    report = examine([rope(2, 3, 5), rope(2, 3, 6)])
    assert "size of the node over “néa😀b” at 6, though it is truly 5" in report.message
    assert report.remarks == ["A size is taken to count characters."]


NUMBERS = [10, 90, 50, 30, 70, 9, 60, 100]
WORDS = ["ant", "yak", "fox", "cat", "owl", "dog"]


@pytest.mark.parametrize(
    ("keys", "note", "labels"),
    [
        ([1, 2], "insert 3", [1, 3]),
        ([1, 2], "insert 3", [1, 2]),
        ([1, 2], "insert 3", []),
        ([1, 2], "insert 3", [2, 1, 3]),
        ([1, 2, 3, 4], "delete 2", [1, 4]),
        ([1, 2, 3, 4], "delete 2", [1, 4, 4]),
        ([10, 20, 30], "remove 20", [10, 20]),
        (WORDS, "insert eel", ["ant", "dog", "eel", "fox", "owl", "yak"]),
        (NUMBERS, "insert 20", [9, 10, 30, 20, 50, 60, 70, 90, 100]),
        (WORDS, "insert bee", [*sorted(WORDS), "bee"]),
    ],
)
def test_keys_that_are_lost_or_out_of_order(examine, keys, note, labels):
    report = examine([*growing(keys[::-1] if len(keys) < 5 else keys), holding(note, labels)])
    assert (report.fault, report.line) == ("text", len(keys) + 1)


def test_every_reordering_of_the_old_keys_is_found(examine):
    orders = list(permutations("abcd"))[1:]
    logs = ([*growing("dcba"), holding("insert e", [*order, "e"])] for order in orders)
    assert {examine(lines).fault for lines in logs} == {"text"}


def test_a_deletion_that_does_nothing(examine):
    report = examine(
        [*growing([1, 2, 3]), holding("delete 1", [2, 3]), holding("delete 2", [2, 3])]
    )
    assert (report.fault, report.line) == ("text", 5)


def test_a_lost_subtree_is_drawn_beside_the_tree(examine):
    start = line("", {"t": 2}, node(1), node(2, 1, 3), node(3))
    report = examine([start, line("insert 4", {"t": 3}, node(3, None, 4), node(4))])
    assert report.fault == "text"
    assert "not in the tree" in written(at_fault(report))


@pytest.mark.parametrize(
    "lines",
    [
        pytest.param([*growing("abcdefgh"), holding("insert a", "abcdaefgh")], id="a text"),
        pytest.param([*growing([1, 2, 3]), holding("delete 1", [1, 3])], id="a position"),
        pytest.param([holding("insert 0", "a"), holding("insert 0", "ba")], id="positions"),
        pytest.param([*growing([1, 2, 3]), holding("delete min", [2, 3])], id="a word"),
        pytest.param([*growing([1, 2, 3]), holding("insert many", range(9))], id="a batch"),
        pytest.param([*growing([1, 2, 3]), holding("delete 1", [1, 2, 3])], id="a tombstone"),
        pytest.param([*growing([1, 2, 2, 3]), holding("delete 2", [1, 3])], id="all copies"),
        pytest.param([*growing([1, 2, 3]), *growing([7, 8])], id="a fresh start"),
        pytest.param([*growing([1, 2, 3]), holding("delete 1", [])], id="an empty start"),
        pytest.param([*growing([1]), holding("insert 2", [1, 2, 2])], id="routing keys"),
        pytest.param(
            [*growing(["ab", "cd"]), holding("insert x", ["a", "x", "b", "cd"])], id="pieces"
        ),
        pytest.param(growing([*WORDS, "Zebu", "Bee"], str.lower), id="either case"),
        pytest.param(growing([*WORDS, "éland"], lambda w: w.replace("é", "e")), id="accents"),
        pytest.param(growing([1, 9, 5, 3, 7, 6, 10], str), id="numbers as text"),
        pytest.param([holding("", [1, 2, 3]), holding("", [3, 1])], id="no notes"),
    ],
)
def test_contents_are_not_accused_on_a_guess(examine, lines):
    assert examine(lines).fault is None


def test_random_sequences_pass(examine):
    rng = random.Random(2)
    for alphabet in ["ab", "0123", "abcdefghij"] * 5:
        text, lines = [], []
        for _ in range(25):
            if text and rng.random() < 0.3:
                at = rng.randrange(len(text))
                lines.append(holding(f"delete {rng.choice([at, text.pop(at)])}", text))
            else:
                text.insert(rng.randint(0, len(text)), char := rng.choice(alphabet))
                lines.append(holding(f"insert {char}", text))
        assert examine(lines).fault is None


def test_what_is_only_suspect_gets_a_remark(examine):
    report = examine([*growing([1, 2, 4]), holding("insert 3", [1, 2, 4, 3])])
    assert report.fault is None
    assert report.remarks[0].startswith("Line 4 leaves a tree in which 4 3 is out of order")


V1 = line("build", {"v1": 2}, node(1), node(2, 1, 3), node(3))
COPY = node("2'", 1, 3, label="2")


def test_a_corrupted_version_is_shown_at_the_line_that_changed_it(examine):
    report = examine(
        [
            V1,
            line("copy", {"v2": "2'"}, COPY, step=True),
            line("link", {}, node(3, None, 4), node(4), step=True),
            *[line("wait", {}, step=True)] * 250,
            line("insert 4", {"v2": "2'"}),
        ]
    )
    moment = at_fault(report)
    assert (report.fault, report.line, moment.line, moment.wrong) == ("persistence", 3, 3, True)
    assert "This line changes an old version: node 3" in moment.sentence
    assert [caption for caption, _ in moment.picture.pieces] == ["v1", "v2"]
    assert list(moment.picture.alarms) == [3]
    assert report.cards[0].contents == "1 2 3"


def test_the_new_version_is_drawn_even_if_its_root_is_made_later(examine):
    link = line("link", {}, node(3, None, 4), node(4), step=True)
    moment = at_fault(examine([V1, link, line("insert 4", {"v2": "2'"}, COPY)]))
    assert moment.line == 2
    assert {"v1", "v2, being made"} <= set(written(moment))


def test_a_version_is_corrupted_through_a_node_that_the_new_one_lacks(examine):
    report = examine([V1, line("", {"v2": 9}, node(9)), line("", {"v3": 9}, node(1, label="0"))])
    assert (report.fault, report.line) == ("persistence", 3)
    assert "“v1”" in report.message


@pytest.mark.parametrize(
    "lines",
    [
        pytest.param([line("", {"v1": None}), line("", {"v2": 1}, node(1, label="9"))], id="freed"),
        pytest.param([line("", {"v1": None, "v2": 1}, node(1, label="9"))], id="freed at once"),
        pytest.param([line("", {"v1": 2}, node(3, label="4"))], id="named again"),
        pytest.param([line("", {"v1": 2}, step=True), line("", {}, node(2, 1))], id="by a step"),
        pytest.param([line("", {}, node(1, 2), step=True), line("", {}, node(1))], id="restored"),
        pytest.param([line("", {"v2": 1}, node(1, height=0))], id="a field is added"),
        pytest.param([line("", {"v2": "2"}, node("2", label="x"))], id="an id as a string"),
    ],
)
def test_these_corrupt_nothing(examine, lines):
    assert examine([V1, *lines]).fault is None


def test_a_version_is_still_watched_after_a_harmless_line(examine):
    report = examine([V1, line("", {}, node(1, height=0)), line("", {}, node(1, height=1))])
    assert (report.fault, report.line) == ("persistence", 3)


def test_steps_are_drawn_and_not_judged_even_at_the_end(examine):
    steps = line("loop", {"v1": 2}, node(3, 2), step=True), line("on", {}, node(3, 8), step=True)
    report = examine([V1, *steps])
    moments = report.cards[-1].steps.moments
    assert (report.fault, report.message) == (None, "The log passed: 1 operation.")
    assert [moment.line for moment in moments] == [None, 2, 3]
    assert moments[-1].sentence.startswith("The log ends here")


@pytest.mark.parametrize("child", [2, 3])
def test_a_cycle(examine, child):
    report = examine([V1, line("rotate", {"v1": 2}, node(3, child))])
    assert (report.fault, report.line) == ("cycle", 2)
    assert "in a cycle" in written(at_fault(report))


@pytest.mark.parametrize("label", ["a", None])
def test_shared_subtrees_are_not_unfolded(examine, label):
    rules = [node(0, label=label, height=0)]
    rules += [node(k, k - 1, k - 1, label=None, height=k) for k in range(1, 300)]
    lines = [line("", {"s": 299}, *rules), line("halve", {"u": 298})]
    assert examine(lines).fault is None
    wrong = node(300, 299, 297, label=None)
    assert examine([*lines, line("", {"w": 300}, wrong)]).fault == "balance"


@pytest.mark.parametrize(("end", "fault"), [(None, "balance"), (0, "cycle")])
def test_a_very_deep_chain(examine, end, fault):
    chain = [node(k, None, k + 1) for k in range(19_999)]
    report = examine([line("", {"t": 0}, *chain, node(19_999, None, end))])
    picture = at_fault(report).picture
    assert (report.fault, picture.pieces[0][0]) == (fault, "t, far down")
    assert picture.alarms.keys() <= picture.nodes.keys()
    assert len(report.source) < 1000


def test_a_long_log_gives_a_short_source_and_small_pictures(examine):
    tree = Avl()
    for key in random.Random(3).sample(range(10**6), 3000):
        tree.do("insert", key)
    tree.lines[-1]["nodes"][0]["height"] = 7
    report = examine(tree.lines)
    shown, nodes = report.source.split("\n"), at_fault(report).picture.nodes
    assert (report.fault, report.line, shown[0]) == ("field", 3000, "")
    assert tree.lines[-1]["note"] in shown[2999]
    assert len(nodes) < 700
    assert [each.role for each in nodes.values() if each.wrong] == ["fresh"]
    assert sum(each.role in ("fresh", "copied") for each in nodes.values()) == 1


@pytest.mark.parametrize("text", ["<b>\n\x00\x1b[2J", "\ud800\u2028\u202e", "x" * 10**6], ids=len)
def test_hostile_words_stay_short_and_printable(examine, text):
    nodes = node(text, None, 2), node(2, None, 3), node(3)
    report = examine(
        [line(text, {text: text}, nodes[0], step=True), line(text, {text: text}, *nodes)]
    )
    card = report.cards[-1]
    words = [report.message, card.title, card.contents, *dict(report.shapes).values()]
    words += [each for moment in card.steps.moments for each in (moment.sentence, *written(moment))]
    assert report.fault == "balance"
    assert [each for each in words if len(each) > 400 or not each.isprintable()] == []


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("Segmentation fault", "not JSON at column 1"),
        ('{"roots": {"t": 1}, "nodes": [', "ends before its JSON"),
        ("[" * 200_000, "nested too deeply"),
        ("9" * 5000, "too many digits"),
        ("[]", "must be an object"),
        ({"root": 1}, "must be an object"),
        ({"roots": [1]}, '"roots" must be an object'),
        ({"roots": {"t": True}}, "root of 't' must be an id"),
        ({"nodes": {}}, '"nodes" must be a list'),
        ({"nodes": [{"label": "a"}]}, '"id"'),
        ({"nodes": [node(float("nan"))]}, '"id"'),
        ({"nodes": [node(1, node(2))]}, 'node 1, "left" must be an id or null, not an object'),
        ({"nodes": [node(1, height="2")]}, '"height" must be a whole number'),
        ({"nodes": [node(1, label=[])]}, '"label" must be a string'),
        ({"step": "false"}, '"step" must be true or false'),
        (line("", {"t": 7}), "node 7, which no line so far lists"),
        (line("", {"t": "2"}), "always as a number"),
        (line("", {"t": 5}, node(5, 0, 0)), "write null"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_line_is_named_with_its_cause(examine, bad, cause):
    with pytest.raises(ReadError, match=f"line 3: .*{re.escape(cause)}"):
        examine([V1, "", bad])


def test_files_that_are_no_logs(examine, tmp_path, monkeypatch):
    with pytest.raises(ReadError, match="no line names a tree"):
        examine([])
    with pytest.raises(ReadError, match="no such file"):
        examine_log(tmp_path / "absent.jsonl")
    with pytest.raises(ReadError, match="not a file"):
        examine_log(tmp_path)
    (path := tmp_path / "damaged.jsonl").write_bytes('{"note": "ééé"}\n'.encode() + b"\xc3\n")
    with pytest.raises(ReadError, match="line 2: it is not valid utf-8"):
        examine_log(path)
    monkeypatch.setattr(log_entries, "MOST_LINES", 2)
    with pytest.raises(ReadError, match="line 3: the log is too long"):
        examine([V1] * 4)
    monkeypatch.setattr(log_entries, "LARGEST", 10)
    with pytest.raises(ReadError, match="log fewer operations"):
        examine([V1])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_log_that_windows_wrote(tmp_path, encoding):
    lines = [json.dumps(each, ensure_ascii=False) for each in growing("éa")]
    (path := tmp_path / "trees.jsonl").write_bytes("\r\n".join(lines).encode(encoding))
    assert [card.contents for card in examine_log(path).cards] == ["é", "a é"]


def test_reading_can_be_cancelled(examine):
    with listening(deadline(-1)), pytest.raises(Cancelled):
        examine([V1])


PROGRAM = r"""
struct Node { std::string key; Node *left, *right; int height; };
std::string mode;
int height(Node* n) { return n ? n->height : 0; }
Node* fixed(Node* n) { n->height = 1 + std::max(height(n->left), height(n->right)); return n; }
Node* lift(Node* n, Node* Node::*tall, Node* Node::*low) {
    Node* top = n->*tall;
    n->*tall = top->*low;
    top->*low = mode == "stale" ? n : fixed(n);
    return fixed(top);
}
Node* mend(Node* n, Node* Node::*tall, Node* Node::*low) {
    if (height(n->*tall) < height(n->*low) + 2) return fixed(n);
    if (mode != "single" && height(n->*tall->*low) > height(n->*tall->*tall))
        n->*tall = lift(n->*tall, low, tall);
    return lift(n, tall, low);
}
Node* insert(Node* n, const std::string& key) {
    if (!n) return new Node{key, nullptr, nullptr, 1};
    if (mode == "copying") n = new Node(*n);
    auto tall = key < n->key ? &Node::left : &Node::right;
    n->*tall = insert(n->*tall, key);
    return mend(n, tall, key < n->key ? &Node::right : &Node::left);
}
int main(int, char** arguments) {
    mode = arguments[1];
    Node* root = nullptr;
    for (std::string key : {"a\"", "c\\", "b\n", "\xc3\xa9", "d\x01"}) {
        std::string name = mode == "copying" || mode == "sharing" ? "with " + key : "tree";
        log_tree("next \"" + key, name, root, true);
        root = insert(root, key);
        log_tree("insert " + key, name, root);
    }
    log_tree<Node>("free", "tree", nullptr);
}
"""


@pytest.mark.skipif(not shutil.which("c++"), reason="there is no C++ compiler")
def test_the_printer_in_the_manual(tmp_path):
    page = (ROOT / "docs/tree-logs.md").read_text(encoding="utf-8")
    printer = re.search(r"```cpp\n(.*?)```", page, re.DOTALL)[1]
    (tmp_path / "tree.cpp").write_text(printer + PROGRAM, encoding="utf-8")
    subprocess.run(["c++", "-std=c++11", "tree.cpp", "-o", "tree"], cwd=tmp_path, check=True)
    reports = {}
    for mode in ("right", "copying", "single", "stale", "sharing"):
        run = subprocess.run([tmp_path / "tree", mode], capture_output=True, check=True)
        (path := tmp_path / f"{mode}.jsonl").write_bytes(run.stdout)
        reports[mode] = examine_log(path)
    assert {mode: (report.fault, report.line) for mode, report in reports.items()} == {
        "right": (None, None),
        "copying": (None, None),
        "single": ("balance", 6),
        "stale": ("field", 6),
        "sharing": ("persistence", 4),
    }
    assert reports["right"].cards[-2].contents == 'a" b↵ c\\ d¤ é'
