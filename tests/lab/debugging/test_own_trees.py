import json

import pytest
from balancing import LOST, line_of
from own_trees import (
    ARRAYS,
    ARRAYS_ADAPTER,
    CORRUPTING,
    IN_PLACE,
    PERSISTENT,
    PLAIN,
    ROPE,
    SENTINELS,
    TIE,
    TUPLES,
    changed,
)

from explorer.cli import main
from explorer.lab.debugging.card_tree import card_versions
from explorer.lab.debugging.examination import examine_file
from explorer.lab.debugging.own_trees.operations import contents_after, parse
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Line, Text

pytestmark = pytest.mark.usefixtures("short_search")

KEYS = "+5 +3 +4 +8 +9 +1 +2"


@pytest.fixture
def run(tmp_path):
    def run(source, operations=None, name="mine.py"):
        (tmp_path / name).write_text(source, "utf-8")
        return examine_file(tmp_path / name, "avl", operations=operations, survey=False)

    return run


def marks(moment):
    return moment.picture.marks(700, 400, 1.0, LIGHT, None)


def words(moment):
    return [mark.text for mark in marks(moment) if isinstance(mark, Text)]


@pytest.mark.parametrize(
    ("source", "driven", "guess"),
    [
        (IN_PLACE, "Tree().insert(key), .remove(key)", ".height is its height, with a leaf at 1"),
        (PERSISTENT, "insert(root, key), delete(root, key)", "old versions are kept"),
        (TUPLES, "mit(key, root)", "label is [1], its children [0] and [2]"),
        (SENTINELS, "Index().put(key, value)", ".tilt is its balance, left less right; .up is"),
    ],
    ids=["class", "functions", "tuples", "sentinels"],
)
def test_a_tree_is_found_by_what_it_does(run, source, driven, guess):
    report = run(source, KEYS)
    assert (report.fault, report.driven) == (None, driven)
    assert guess in " ".join(report.remarks)
    assert [card.contents for card in report.cards[-2:]] == ["1 3 4 5 8 9", "1 2 3 4 5 8 9"]


@pytest.mark.parametrize("source", [IN_PLACE, ROPE], ids=["keys", "rope"])
def test_a_right_tree_passes_the_search(run, source):
    report = run(source)
    assert (report.fault, report.operations, report.cards) == (None, None, [])
    assert {"text", "balance", "field"} <= {name for name, held in report.checks.items() if held}
    assert ("persistence" in report.checks, "cost" in report.checks) == (source == ROPE,) * 2


MISTAKES = {  # the right text, the wrong one, the fault, the fewest operations, and the lit line
    "no double rotation": (
        "if tall(node.right.right) < tall(node.right.left):",
        "if tall(node.right.right) > 9:",
        ("balance", 3, "> 9"),
    ),
    "a late rotation": (
        "tall(node.right) - tall(node.left) > 1",
        "tall(node.right) - tall(node.left) > 2",
        ("balance", 3, "> 2"),
    ),
    "a dropped result": (
        "node = self._rotate_left(node)",
        "self._rotate_left(node)  # dropped",
        ("text", 3, "# dropped"),
    ),
    "a lost subtree": ("low.right = top.left", "low.right = None", ("text", 6, "low.right = None")),
    "a cycle": ("low.right = top.left", "pass", ("cycle", 3, "top.left = low")),
    "a stale height": (
        "top.left = low\n        self._measure(low)",
        "top.left = low",
        ("field", 3, None),
    ),
    "an exception": ("first = first.left", "first = first.lft", ("exception", 5, "first.lft")),
    "an endless loop": ("first = first.left", "pass", ("timeout", 5, "while first.left")),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_gets_its_shortest_sequence_and_its_line(run, name):
    right, wrong, (fault, length, lit) = MISTAKES[name]
    source = changed(IN_PLACE, right, wrong)
    report = run(source)
    assert (report.fault, len(report.operations.split())) == (fault, length), report.message
    assert lit is None or report.line == line_of(source, lit), report.message
    assert [bool(card.steps.fault) for card in report.cards] == [False] * (length - 1) + [True]
    assert all(marks(moment) for moment in report.cards[-1].steps.moments[::5])


def test_the_test_that_chose_the_wrong_case_is_lit_with_its_value(run):
    report = run(TIE)
    assert (report.fault, report.line) == ("balance", line_of(TIE, "<= tall"))
    assert "was True, and with False the operation passes" in report.message
    assert "right height less the left" in report.remarks[-1]
    steps = report.cards[-1].steps
    sentence = steps.moments[steps.fault_step].sentence
    assert ") gave 2; `tall(node.right.right) <= tall(node.right.left)` is True" in sentence
    assert run(TIE, report.operations).message == report.message
    assert run(IN_PLACE, report.operations).fault is None


def test_balances_are_told_the_way_round_that_the_code_stores_them(run):
    report = run(changed(SENTINELS, "if cell.tilt == -2:", "if cell.tilt == -3:"))
    assert (report.operations, report.fault) == ("+1 +3 +2", "balance")
    assert "balance −2" in report.message
    assert "left height less the right, as your tilt is" in report.remarks[-1]


def test_a_file_for_our_engine_may_rename_make_and_have_a_helper_that_adds(run):
    report = run(LOST.replace("make", "build") + "\ndef add_one(n):\n    return n + 1\n")
    assert (report.own_tree, report.fault, report.text) == (False, "text", "abc")


def test_a_stale_parent_is_a_field(run):
    report = run(changed(SENTINELS, "        self.top.up = None\n", ""))
    assert (report.fault, report.operations) == ("field", "+1 +2 +3")
    assert "the up of node 2 at node 1" in report.message


def test_a_stale_height_is_drawn_beside_the_true_one(run):
    report = run(changed(IN_PLACE, *MISTAKES["a stale height"][:2]))
    assert "h3≠1" in words(report.cards[-1].steps.moments[-1])


def test_a_corrupted_version_is_drawn_with_the_new_one_at_the_assignment(run):
    report = run(CORRUPTING)
    assert (report.fault, report.line) == ("persistence", line_of(CORRUPTING, "top.right = "))
    steps = report.cards[-1].steps
    moment = steps.moments[steps.fault_step]
    assert {"the old version", "the new version, so far", "old, yet changed"} <= {*words(moment)}
    assert any(isinstance(mark, Line) and mark.classes == "pointer" for mark in marks(moment))
    assert [row.label for row in moment.picture.nodes.values() if row.role == "changed"] == ["3"]


def test_a_sequence_is_split_and_concatenated(run):
    report = run(ROPE, "+a@0 &bcdefg >2 xy& <5 -@0")
    assert [card.contents for card in report.cards][1:] == [
        "abcdefg",
        "cdefg",
        "xycdefg",
        "xycde",
        "ycde",
    ]
    wrong = changed(ROPE, "return concat(rope.left, a), b", "return a, b")
    report = run(wrong)
    assert (report.fault, report.operations) == ("text", None)


def test_the_line_that_makes_a_node_out_of_balance_is_lit(run):
    source = changed(ROPE, "concat(rope.left, a), b", "Rope(None, rope.left, a), b  # unjoined")
    report = run(source, "&abcdefgh <5")
    assert (report.fault, report.line) == ("balance", line_of(source, "# unjoined"))
    assert report.message.startswith(
        "In “abcdefgh”, splitting at 5 leaves the new node over “abcde”"
    )
    steps = report.cards[-1].steps
    assert "it returns (the new node over “abcde”, " in steps.moments[steps.fault_step].sentence


def test_copying_a_whole_tree_is_a_cost_and_no_fault(run):
    deep = "def copy_all(n):\n    return n and Node(copy_all(n.left), n.key, copy_all(n.right))\n"
    path = "return rebalance(Node(node.left, node.key, insert("
    source = changed(PERSISTENT, path, path.replace("node.left", "copy_all(node.left)"))
    report = run(source[: source.index("def smallest")] + deep)
    assert (report.fault, report.checks["cost"]) == (None, False)


def test_demonstrations_prompts_and_missing_libraries_are_left_out(run, tmp_path):
    demonstration = (
        "import a_plotting_library\nn = int(input('How many? '))\ntree = Tree()\n"
        "while True:\n    tree.insert(int(input()))\nopen('written', 'w')\n"
    )
    report = run(IN_PLACE + demonstration, KEYS)
    assert (report.fault, len(report.cards)) == (None, 7)
    assert "without a_plotting_library" in report.remarks[0]
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


@pytest.mark.parametrize(
    "line", ["from .nodes import *", "from pack.nodes import *", "from nodes import *"]
)
def test_a_module_in_a_package_is_stepped_into_its_siblings(run, tmp_path, line):
    (tmp_path / "pack").mkdir()
    nodes, tree = IN_PLACE.split("class Tree")
    nodes = changed(nodes, "node.height if node", "node.height // (node.key != 9) if node")
    (tmp_path / "pack/nodes.py").write_text(nodes)
    report = run(f"{line}\nclass Tree{tree}", KEYS, "pack/mine.py")
    assert (report.fault, report.file) == ("exception", str(tmp_path / "pack/nodes.py"))
    assert [name for name, _, _ in report.calls][:2] == ["insert", "_insert"]
    assert f"line {line_of(nodes, '//')} of nodes.py" in report.message


def test_arrays_get_an_adapter_to_fill_in(run, tmp_path):
    report = run(ARRAYS)
    assert (report.fault, report.adapter) == ("unrecognised", tmp_path / "mine_adapter.py")
    assert all(call in report.adapter.read_text() for call in ("mine.Store()", "tree.add(key)"))
    assert run(ARRAYS_ADAPTER, KEYS, report.adapter.name).cards[-1].contents == "1 2 3 4 5 8 9"
    assert run(changed(ARRAYS, "< 2:", "< 3:")).adapter.read_text() == ARRAYS_ADAPTER
    report = examine_file(report.adapter, "avl")
    assert (report.fault, report.operations) == ("balance", "+1 +2 +3")


@pytest.mark.parametrize(
    "source",
    [
        IN_PLACE.replace("key < node.key", "key.name < node.key.name"),  # its keys are records
        IN_PLACE.replace("key < node.key", "key.name < node.key.name") + PLAIN,
        IN_PLACE.replace(
            "    def __init__(self):\n        self.root = None", "    root = None"
        ).replace("self.root", "Tree.root"),
    ],
    ids=["records", "beside a plain tree", "one for all"],
)
def test_what_cannot_be_driven_is_not_accused(run, source):
    assert run(source, KEYS).fault in (None, "unrecognised")


@pytest.mark.parametrize(
    "source",
    [PLAIN, IN_PLACE.replace("return self._rebalance(node)", "return node")],
    ids=["no rotations", "never called"],
)
def test_a_tree_that_never_rebalances_is_out_of_balance(run, source):
    report = run(source)
    assert (report.fault, report.operations) == ("balance", "+1 +2 +3")


def test_an_insertion_that_never_gets_to_three_keys_is_still_told(run):
    report = run(changed(IN_PLACE, "node.height if node", "node.heigth if node"))
    assert (report.fault, report.operations) == ("exception", "+1 +2")


def test_a_process_that_ends_is_told_at_its_line(run):
    source = "import os\n" + changed(IN_PLACE, "first = first.left", "os._exit(3)")
    report = run(source)
    assert (report.fault, report.line) == ("exception", line_of(source, "os._exit"))


@pytest.mark.parametrize(
    ("operations", "cause"),
    [
        ("", "give from 1"),
        ("+1 five", "'five' is no operation"),
        ("+1 +1", "already"),
        ("+1 -2", "2 is not in the tree"),
        ("+a@1", "past the end"),
        ("+1 +a@0", "keys or"),
    ],
)
def test_wrong_operations_are_refused(operations, cause):
    with pytest.raises(ValueError, match=cause):
        contents_after(parse(operations))


def test_operations_that_the_tree_lacks_are_refused(run):
    with pytest.raises(ValueError, match=r"-1 needs delete, .* mit\(key, root\)"):
        run(TUPLES, "+1 -1")


def test_runs_that_begin_alike_share_their_versions(run):
    runs = [run(TUPLES, operations).cards for operations in ("+1 +2 +3", "+1 +5 +6")]
    listed = card_versions(runs, from_empty=True)
    assert [(each.number, each.lane) for each in listed] == [
        (0, 0),
        (1, 0),
        (4, 1),
        (5, 1),
        (2, 0),
        (3, 0),
    ]


def test_the_terminal_gives_the_calls_and_the_operations(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = changed(IN_PLACE, *MISTAKES["an exception"][:2])
    (tmp_path / "mine.py").write_text(source)
    assert main(["debug", "./mine.py", "--json"]) == 1
    told = json.loads(capfd.readouterr().out)
    assert (told["file"], told["fault"]) == ("./mine.py", "exception")
    assert main(["debug", "mine.py", "--tree", "--ops", told["operations"]]) == 1
    assert f"  in _remove, mine.py:{told['line']}: first = first.lft" in capfd.readouterr().out
    assert main(["debug", "absent.py", "--json"]) == 1
    assert json.loads(capfd.readouterr().out)["fault"] == "unrecognised"
