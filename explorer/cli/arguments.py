"""The command line's grammar and help."""

import argparse
import sys
from pathlib import Path
from typing import NoReturn

from explorer.cli.terminal import say
from explorer.formats.catalogue import READERS
from explorer.formats.memory_limit import DEFAULT_ENGINE, OFFERED_ENGINES
from explorer.formats.source import STANDARD_INPUT

_IMPORTED = [each.title for each in READERS.values() if each.plan or each.by_name or each.needs]
_FILE = (
    f"a workspace, or a {', '.join(_IMPORTED[:-1])} or {_IMPORTED[-1]} file, compressed or not; "
    "- is standard input"
)
_VERSION = "an id, a label or 'last'"
_NAME = "the string; may be left out where the version holds only one"
_COMMANDS = {
    "import": "turn files into a workspace",
    "simulate": "grow a tree of versions from a string by seeded evolution",
    "log": "list the version tree",
    "cat": "write a string as UTF-8, with nothing added",
    "export": "write the version tree as Newick, its tips as FASTA or VCF, or a grammar",
    "lce": "print the longest common extension of two positions",
    "diff": "list the differences between two versions",
    "blame": "list who wrote each stretch of a string",
    "grep": "list every string of every version that holds a text",
    "render": "draw a string, the version graph or the steps of an edit",
    "check": "verify every version",
    "debug": "find the shortest way to break your own AVL tree or balancing code",
    "bench": "run the paper's experiments on this machine",
}


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, without the usage text."""

    def error(self, message: str) -> NoReturn:
        say(f"{message}; see '{self.prog} --help'")
        sys.exit(2)


def _parser(name: str, description: str, epilog: str = "") -> _Parser:
    return _Parser(
        prog=f"feavl {name}".strip(),
        description=description,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today could break with a new option
    )


def _input(word: str) -> Path:
    return STANDARD_INPUT if word == "-" else Path(word)


def _add_output(parser: _Parser, metavar: str, about: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=about)


def _add_reading_options(parser: _Parser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--engine",
        default="auto",
        choices=("auto", *OFFERED_ENGINES),
        help="auto, the default, takes a workspace's own, or the grammar where it is much smaller",
    )
    group.add_argument(
        "--format",
        choices=tuple(READERS),
        help="by default told by the content or the name; git reads a tracked file's history",
    )
    group.add_argument("--encoding", help="such as cp1252; by default told by the content")
    group.add_argument(
        "--reference",
        type=_input,
        metavar="FILE",
        help="a FASTA or GenBank file, for a VCF file or a phylogeny that has no root sequence",
    )
    group.add_argument(
        "--sequences",
        type=_input,
        metavar="FILE",
        help="an aligned FASTA or a VCF file, for the tips of a Newick or NEXUS tree",
    )
    group.add_argument("--samples", metavar="A,B", help="of a VCF file; by default all")
    group.add_argument(
        "--region", metavar="CHR:FROM-TO", help="of a VCF file; by default its whole reference"
    )


def _window() -> _Parser:
    listing = "\n".join(f"  {name:10}{text}" for name, text in _COMMANDS.items())
    parser = _parser(
        "",
        "Explore fully persistent strings. Opens the window, on the files or on an example.",
        f"commands, which need no display (feavl COMMAND --help):\n{listing}",
    )
    parser.add_argument("files", nargs="*", type=_input, metavar="FILE", help=_FILE)
    parser.add_argument(
        "--screenshot", type=Path, metavar="OUT.png", help="save a picture of the window and exit"
    )
    _add_reading_options(parser)
    return parser


def _command(name: str) -> _Parser:
    examples = {
        "import": (
            "draft1.txt draft2.txt -o drafts.feavl\n  feavl import --format git README.md -o "
            "readme.feavl"
        ),
        "simulate": "reference.fasta --versions 1000 --seed 7 -o evolved.feavl",
        "log": "work.feavl --json",
        "cat": "work.feavl last > final.txt",
        "export": (
            "tree.json -o tips.vcf\n  feavl export tree.json BA.5 --no-gaps -o tips.fasta\n"
            "  feavl export work.feavl 3 text -o text.slp"
        ),
        "lce": "tree.json BA.2:genome:0 BA.5::0",
        "diff": "work.feavl 3 last\n  feavl diff genomes.fasta 1:first 1:second",
        "render": (
            "work.feavl 3 --mode shared -o sharing.svg\n  feavl render work.feavl 3 -o edit.gif"
        ),
        "blame": "--format git README.md last",
        "grep": "tree.json GATTACA --json",
        "check": "work.feavl",
    }
    about = _COMMANDS[name][0].upper() + _COMMANDS[name][1:] + "."
    parser = _parser(name, about, f"example:\n  feavl {name} {examples[name]}")
    add = parser.add_argument
    add("files", nargs="+" if name == "import" else 1, type=_input, metavar="FILE", help=_FILE)
    if name in ("import", "simulate"):
        _add_output(parser, "OUT.feavl", "the workspace to write")
    if name in ("blame", "cat", "render"):
        add("version", metavar="VERSION", help=_VERSION)
        add("name", nargs="?", metavar="NAME", help=_NAME)
    if name == "simulate":
        add(
            "version",
            nargs="?",
            default="last",
            metavar="VERSION",
            help=f"the ancestor: {_VERSION}",
        )
        add("name", nargs="?", metavar="NAME", help=_NAME)
        add("--versions", type=int, default=100, metavar="N", help="how many to add (100)")
        add("--seed", type=int, default=0, help="the same seed gives the same tree (0)")
        add(
            "--rates",
            type=float,
            nargs=4,
            default=(80, 8, 8, 4),
            metavar=("SUB", "INS", "DEL", "REC"),
            help="weights of substitution, insertion, deletion and recombination (80 8 8 4)",
        )
    elif name == "export":
        about = "the top of the tree (the first with a string), or the grammar's version (last)"
        add("version", nargs="?", metavar="VERSION", help=f"{_VERSION}: {about}")
        add("name", nargs="?", metavar="NAME", help="the string; a tree's default is all of them")
        _add_output(
            parser,
            "OUT",
            ".nwk for the tree; .fasta or .vcf for its tips; .slp for a string's rules; "
            ".R for RePair, which writes its .C too",
        )
        add("--no-gaps", action="store_true", help="leave every '-' out of FASTA")
    elif name == "log":
        add("--json", action="store_true", help="an array with an object for each version, by id")
        add("--discarded", action="store_true", help="show the discarded versions in the tree too")
    elif name == "blame":
        add("--json", action="store_true", help="an array of start, stop and version")
    elif name == "grep":
        add("text", metavar="TEXT", help="matched exactly; occurrences may overlap")
        add("--changes", action="store_true", help="only the versions where its count changes")
        add("--ignore-gaps", action="store_true", help="match across '-' in sequences")
        add(
            "--json",
            action="store_true",
            help="an array of version, name, count and first; with --changes, the last two are "
            "before and after",
        )
    elif name == "cat":
        add("--fasta", action="store_true", help="write it as a FASTA record")
        add("--no-gaps", action="store_true", help="leave out every '-'")
    elif name == "lce":
        add("a", metavar="A", help="VERSION:NAME:OFFSET, counted from 0; NAME may be empty")
        add("b", metavar="B", help="likewise")
        add("--exact", action="store_true", help="compare characters, not fingerprints")
    elif name == "diff":
        add("a", metavar="A", help="VERSION for all its strings, or VERSION:NAME")
        add("b", metavar="B", help="likewise")
        add("--lines", action="store_true", help="print a unified diff, which patch applies")
    elif name == "render":
        _add_figure_options(parser)
    _add_reading_options(parser)
    return parser


def _add_figure_options(parser: _Parser) -> None:
    add = parser.add_argument
    kinds = "a picture: .svg, .png, .pdf, .dot, .tikz, .tex; or the edit's steps: .gif, .html"
    _add_output(parser, "OUT", kinds)
    add("--theme", choices=("light", "dark"), default="light", help="light by default")
    add("--slide", action="store_true", help="16:9 at one size, folded to fit in large type")
    add("--tree-only", action="store_true", help="steps without their sentence and pseudocode")
    choose = parser.add_mutually_exclusive_group().add_argument
    choose(
        "--mode",
        choices=("version", "parent", "shared", "derivation", "dag", "layered"),
        help="the string alone (the default), beside its parent, in one graph with it, "
        "or a grammar unfolded into a tree or drawn as its DAG (layered is the same)",
    )
    choose("--graph", action="store_true", help="the version graph, with VERSION picked out")
    choose("--overview", action="store_true", help="the whole version tree, however large")
    choose(
        "--step",
        metavar="N",
        help="a step of the edit, from 1; for .pdf, .gif and .html also 3-9 or all",
    )


def _bench(argv: list[str]) -> argparse.Namespace:
    from explorer.lab.experiments.catalogue import EXPERIMENTS, PRESETS

    listing = "\n".join(f"  {k:10}{e.heading(PRESETS['full'])}" for k, e in EXPERIMENTS.items())
    parser = _parser(
        "bench",
        "Run the paper's experiments on this machine, and print a table for each.",
        f"experiments, at their full sizes:\n{listing}\n\n"
        "example:\n  feavl bench equal worst --full --csv points.csv --png plots",
    )
    add = parser.add_argument
    add("experiments", nargs="*", metavar="EXPERIMENT", help="by default all of them")
    add("--full", action="store_true", help="the paper's sizes; takes minutes, not seconds")
    add("--csv", type=Path, metavar="OUT.csv", help="write every point to this file")
    add("--png", type=Path, metavar="FOLDER", help="write each plot there, as bench-EXPERIMENT.png")
    arguments = parser.parse_intermixed_args(argv, argparse.Namespace(command="bench"))
    for key in arguments.experiments:
        if key not in EXPERIMENTS:
            parser.error(f"there is no experiment {key!r}; choose from {', '.join(EXPERIMENTS)}")
    return arguments


def _function_names(word: str) -> list[str]:
    of_sequences = "insert_at", "delete_at", "split", "concat", "char_at"
    known = "rebalance", "join", "insert", "delete", *of_sequences
    names = [name.strip() for name in word.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(known)}")
    return names


def _debug(argv: list[str]) -> argparse.Namespace:
    parser = _parser(
        "debug",
        "Find the shortest way to break your own AVL tree, or your own balancing code. The\n"
        "status is 1 if there is one. The file is run as a program.",
        "MINE.py is any AVL tree or sequence, as you wrote it. A .jsonl file is a log of trees\n"
        "that a program in another language has printed.\n\n"
        "Or MINE.py defines either function, or both, and our engine runs with them:\n"
        "  def rebalance(node, make)            node's sides differ in height by 2\n"
        "  def join(left, pivot, right, make)   any two heights\n"
        "make(left, model, right) is a new node with the model's character.\n"
        "A leaf has height 0, so an empty subtree, which is None, has -1.\n"
        "Compare nodes with ==.\n\n"
        'examples:\n  feavl debug my_avl.py --ops "+5 +3 -5" --show\n'
        "  feavl debug mine.py --engine grammar --show\n"
        "  feavl debug handed-in --require rebalance,join --csv marks.csv",
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="MINE.py", help="Python files, tree logs, or folders of them")
    add("--engine", default=DEFAULT_ENGINE, choices=OFFERED_ENGINES, help="%(default)s by default")
    add("--tree", action="store_true", help="take it for a whole tree, whatever it defines")
    add("--ops", metavar='"+5 +3 -5"', help="run these operations, and make no search")
    add(
        "--require",
        type=_function_names,
        action="extend",
        default=[],
        metavar="join",
        help="fail a file that lacks this function; several are parted by commas",
    )
    add("--show", action="store_true", help="then step through the edit in a window")
    add("--json", action="store_true", help="an object for each file: fault, checks and more")
    add("--csv", type=Path, metavar="OUT.csv", help="write a row for each file, with its checks")
    add("--pages", type=Path, metavar="FOLDER", help="write a web page for each file's author")
    words = list(argv)
    if "--ops" in words[:-1]:  # or argparse would take "-5" for a flag
        at = words.index("--ops")
        words[at : at + 2] = [f"--ops={words[at + 1]}"]
    return parser.parse_intermixed_args(words, argparse.Namespace(command="debug"))


def parse(argv: list[str]) -> argparse.Namespace:
    if argv[:1] == ["bench"]:
        return _bench(argv[1:])
    if argv[:1] == ["debug"]:
        return _debug(argv[1:])
    if argv and argv[0] in _COMMANDS:
        return _command(argv[0]).parse_intermixed_args(
            argv[1:], argparse.Namespace(command=argv[0])
        )
    parser = _window()
    arguments = parser.parse_intermixed_args(argv, argparse.Namespace(command="window"))
    for flag in ("format", "encoding", "reference", "sequences", "samples", "region"):
        if getattr(arguments, flag) is not None and not arguments.files:
            parser.error(f"--{flag} needs a FILE to read")
    return arguments
