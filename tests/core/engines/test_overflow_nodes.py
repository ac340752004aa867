import gc
import subprocess
import sys

from explorer.core import Forest
from explorer.core.engines.overflow_nodes import MAX_FREE_DEPTH, DeferredFreeNode, OverflowNode

# In a process of its own, because the failure is a crash.
FREEING = """
import gc, threading
from explorer.core import Forest
from explorer.core.engines.overflow_nodes import OverflowNode

def path():
    string = Forest("splay").make_string("")
    for _ in range(60_000):
        string += "a"
    return string

def work():
    path()
    cycle = [path()]
    cycle.append(cycle)
    del cycle
    gc.collect()
    print(sum(isinstance(each, OverflowNode) for each in gc.get_objects()))

threading.stack_size(256 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
kept = path()
"""


def path(length):
    string = Forest("splay").make_string("")
    for _ in range(length):
        string += "a"
    return string


def test_a_long_path_is_freed_on_a_small_stack():
    done = subprocess.run(
        [sys.executable, "-c", FREEING], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "0\n", "")


def test_every_way_down_meets_a_landing():
    string = path(3000)
    for at in (0, 1500, 700, 2999):  # splaying makes the heights on a path skip
        string = string.insert(at, "b")
        pending, longest = [(string._node, 1)], 0
        while pending:
            node, run = pending.pop()
            if isinstance(node, OverflowNode):
                longest = max(longest, run)
                run = 1 if isinstance(node, DeferredFreeNode) else run + 1
                pending += (node.left, run), (node.right, run)
        assert 0 < longest <= MAX_FREE_DEPTH


def test_a_finalizer_in_a_cycle_still_reads_the_whole_string():
    read = []

    class Owner:
        def __del__(self):
            read.append(str(self.string))

    string = path(1000)
    owner = Owner()
    owner.string, owner.itself = string, owner
    del owner, string
    gc.collect()
    assert read == ["a" * 1000]
