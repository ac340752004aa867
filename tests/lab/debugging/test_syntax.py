import gc
import time
from concurrent.futures import ThreadPoolExecutor

from explorer.lab.debugging.source_file import template
from explorer.lab.debugging.syntax import parsed


def test_files_are_parsed_at_once_though_a_collection_switches_threads():
    source = template("three_mistakes").decode()

    def switch(phase, info):
        time.sleep(0.0001)

    def below(depth):
        return below(depth - 1) if depth else len(parsed(source).body)

    gc.callbacks.append(switch)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(below, range(40))) == {below(0)}
    finally:
        gc.callbacks.remove(switch)
