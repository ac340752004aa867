"""Loro beside our engines on one editing trace: python benchmarks/peers.py TRACE.json.gz

Loro is optional: without the `loro` package only our columns are printed. The method is in
docs/performance.md.
"""

import gzip
import json
import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version as release
from importlib.util import find_spec
from pathlib import Path
from zlib import crc32

from explorer.core import COMPILED, Create, Delete, Forest, Group, History, Insert, Replace
from explorer.formats import loader
from explorer.formats.workspace import file as workspace

READS = 100


def edit_of(at, gone, text):
    if not gone:
        return Insert("text", at, text)
    return Replace("text", at, at + gone, text) if text else Delete("text", at, at + gone)


class Ours:
    def __init__(self, engine):
        self.engine = engine

    def replay(self, start, transactions):
        """Returns what names each transaction's version after reopening."""
        history = self.history = History(Forest(self.engine))
        version, names = history.apply(history.root, Create("text", start)), []
        for patches in transactions:
            edits = [edit_of(*patch[:3]) for patch in patches]
            version = history.apply(version, edits[0] if len(edits) == 1 else Group(edits))
            names.append(version.id)
        return names

    def save(self, path):
        workspace.save(self.history, path)

    def reopen(self, path):
        self.history = loader.read([path]).history
        return str(self.get(-1))

    def get(self, name):
        return self.history.versions[name].strings["text"]

    spell = staticmethod(str)


class Loro:
    def __init__(self):
        import loro

        self.loro, self.document = loro, loro.LoroDoc()

    def replay(self, start, transactions):
        document, names = self.document, []
        document.peer_id = 1
        shared, counter = document.get_text("text"), len(start) - 1
        shared.insert(0, start)
        for patches in transactions:
            for at, gone, text, *_ in patches:
                if gone:
                    shared.delete(at, gone)
                if text:
                    shared.insert(at, text)
                counter += gone + len(text)  # Loro numbers each character typed or deleted
            document.commit()
            names.append(counter)
        return names

    def save(self, path):
        path.write_bytes(self.document.export(self.loro.ExportMode.Snapshot()))

    def reopen(self, path):
        self.document.import_(path.read_bytes())
        return self.document.get_text("text").to_string()

    def get(self, name):
        self.document.checkout(self.loro.Frontiers.from_id(self.loro.ID(1, name)))
        return self.document.get_text("text")

    def spell(self, text):
        return text.to_string()


def timed(work, *arguments):
    began = time.process_time()
    result = work(*arguments)
    return time.process_time() - began, result


def read_trace(source):
    content = source.read_bytes()
    trace = json.loads(gzip.decompress(content) if source.suffix == ".gz" else content)
    return trace["startContent"], [each["patches"] for each in trace["txns"]]


def expected(source):
    """Random transactions, each with the checksum of its text on a plain `str`; the last text."""
    text, transactions = read_trace(source)
    chosen = random.Random(1).sample(range(len(transactions)), min(READS, len(transactions)))
    sums = dict.fromkeys(chosen)
    for number, patches in enumerate(transactions):
        for at, gone, new, *_ in patches:
            text = text[:at] + new + text[at + gone :]
        if number in sums:
            sums[number] = crc32(text.encode())
    return sums, text


def made(peer):
    return Loro() if peer == "loro" else Ours(peer)


def write(peer, source, path):
    store = made(peer)
    replay, names = timed(store.replay, *read_trace(source))
    save, _ = timed(store.save, path)
    return names, {
        "Replay, s": f"{replay:.2f}",
        "Save, s": f"{save:.2f}",
        "Stored, bytes": f"{path.stat().st_size:,}",
    }


def read(peer, path, wanted, last):
    store, getting, whole = made(peer), [], []
    reopen, text = timed(store.reopen, path)
    assert text == last, f"{peer} reopened to another text"
    for name, checksum in wanted:
        get, string = timed(store.get, name)
        spell, text = timed(store.spell, string)
        assert crc32(text.encode()) == checksum, f"{peer} gave another text for version {name}"
        getting.append(1000 * get)
        whole.append(1000 * (get + spell))
    return {
        "Reopen and spell the last version, s": f"{reopen:.3f}",
        "Then get the first old version, ms": f"{getting[0]:.3f}",
        "Get a random old version, ms": f"{statistics.median(getting):.3f}",
        "Get it and spell its whole text, ms": f"{statistics.median(whole):.3f}",
    }


def apart(work, *arguments):
    """In a new process, so that no step finds another's memory."""
    with ProcessPoolExecutor(1) as fresh:
        return fresh.submit(work, *arguments).result()


def main(source):
    peers = {"avl": "`avl`", "grammar": "`grammar`"}
    if find_spec("loro"):
        peers["loro"] = f"Loro {release('loro')}"
    else:
        print("Loro is left out, since the package `loro` is not installed.")
    print("compiled core" if COMPILED else "interpreted core", flush=True)
    (sums, last), columns = apart(expected, source), []
    with tempfile.TemporaryDirectory() as folder:
        for peer in peers:
            path = Path(folder, f"{peer}.feavl")
            names, cells = apart(write, peer, source, path)
            wanted = [(names[number], checksum) for number, checksum in sums.items()]
            columns.append(cells | apart(read, peer, path, wanted, last))
    print(f"| | {' | '.join(peers.values())} |\n| --- |{' ---: |' * len(peers)}")
    for row in columns[0]:
        print(f"| {row} | {' | '.join(column[row] for column in columns)} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
