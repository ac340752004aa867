"""How many files of known encodings are read rightly.

Usage: python benchmarks/text_encodings.py [--undeclared] [--misses] FOLDER

FOLDER has a folder for each encoding, such as `koi8-r` or `windows-1250-czech`, as chardet's test
data has. A file is right if its text is exactly what that encoding gives, or what Windows' form of
it gives. Files that neither can decode are left out, and counted.
"""

import argparse
import codecs
import re
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from explorer.formats.errors import ReadError
from explorer.formats.text_encodings import decode

ON_WINDOWS = {"shift_jis": "cp932", "gb2312": "gbk", "big5": "cp950", "euc_kr": "cp949"}
ON_WINDOWS |= {"iso8859-1": "cp1252", "iso8859-9": "cp1254", "tis-620": "cp874"}


def encoding_of(folder: Path) -> str | None:
    for name in (folder.name, folder.name.rpartition("-")[0]):
        with suppress(LookupError):
            return codecs.lookup(re.sub("^Mac", "mac-", name)).name
    return None


def right_texts(data: bytes, encoding: str | None) -> set[str]:
    texts = set()
    for name in (encoding, ON_WINDOWS.get(encoding, encoding)) if encoding else ():
        with suppress(UnicodeError):
            texts.add(data.decode(name).removeprefix("\ufeff"))
    return texts


def outcome(data: bytes, path: Path, right: set[str]) -> tuple[str, str]:
    try:
        text, guess = decode(data, path, "text", None)
    except ReadError as error:
        return "wrong", error.cause
    if text in right:
        return "right", ""
    offered = guess and any(data.decode(rival.encoding) in right for rival in guess.rivals)
    return "offered" if offered else "wrong", guess.encoding if guess else "no guess"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--undeclared", action="store_true", help="blank out the declarations")
    parser.add_argument("--misses", action="store_true", help="list the files not read rightly")
    arguments = parser.parse_args()
    counts, encodings, start = Counter[str](), set(), time.process_time()
    for path in sorted(filter(Path.is_file, arguments.folder.glob("*/*"))):
        data, encoding = path.read_bytes(), encoding_of(path.parent)
        if arguments.undeclared:
            data = re.sub(rb"(?i)(coding|charset)\s*[:=]", b" ", data)
        if not (right := right_texts(data, encoding)):
            counts["left out"] += 1
            continue
        kind, found = outcome(data, path, right)
        counts[kind] += 1
        encodings.add(encoding)
        if arguments.misses and kind != "right":
            print(f"{kind}: {path.relative_to(arguments.folder)}: {found}")
    if not (files := counts.total() - counts["left out"]):
        parser.error("no folder in it is named by an encoding and holds a file")
    print(
        f"{files:,} files in {len(encodings)} encodings, {counts['left out']} left out: "
        f"{counts['right'] / files:.1%} right, "
        f"{(counts['right'] + counts['offered']) / files:.1%} right or offered, "
        f"{(time.process_time() - start) / files * 1e3:.0f} ms of CPU each"
    )


if __name__ == "__main__":
    main()
