"""The `feavl` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="feavl", description="Explore fully persistent strings.")
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="what to open")
    parser.add_argument(
        "--screenshot", type=Path, metavar="OUT.png", help="save a picture and exit"
    )
    arguments = parser.parse_args(argv)
    try:
        return _open_window(arguments.files, arguments.screenshot)
    except (ValueError, OSError) as error:
        print(f"feavl: {error}", file=sys.stderr)
        return 1


def _open_window(paths: list[Path], screenshot: Path | None) -> int:
    from explorer.ui.preflight import problem

    for path in paths:
        if not path.exists():
            raise ValueError(f"{path}: no such file")
    if reason := problem():
        raise OSError(reason)
    from explorer.ui.app import run

    return run(paths, screenshot)
