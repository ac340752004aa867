"""The syntax of a Newick tree, bare or inside a NEXUS file. A tree may be of any depth."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.plan import Document
from explorer.formats.readers.sequences.records import CUT_SHORT

NEXUS = re.compile(r"\s*#NEXUS\b", re.IGNORECASE)
_SPACE = re.compile(r"[\s\ufeff\x1a]*")
_BRACKET = re.compile(r"[\[\]]")
_QUOTE = r"""'[^']*+(?:''[^']*+)*+'|"[^"]*+(?:""[^"]*+)*+\""""
# Only a quotation that is a whole name counts, so that O'Brien and 't_Zandt need no partner.
_QUOTED_NAME = re.compile(rf"(?:{_QUOTE})(?=\s*(?:[,():;\[]|\Z))")
_BARE = re.compile(r"[^,();\[]*")
_LENGTH = re.compile(r"\s*(?:[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan?|inf)\s*)?", re.I)
_LINE_BREAK = re.compile(r" ?[\r\n]\s*")
_WORD = re.compile(rf"(?:{_QUOTE})(?=[\s,;=\[]|\Z)|[^\s,;=\[]+|[,;=]")
_COUNTS = re.compile(r"\s*\d[\d\s]*(?=\()")  # of tips or trees, as PAML and PHYLIP write first
_TREES_BLOCK = re.compile(r"\bbegin\s+trees\b", re.IGNORECASE)
_NO_SYNTAX = re.compile(rf"(?<=[(,)])\s*(?:{_QUOTED_NAME.pattern})|\[[^\]\[]*(?:\]|\Z)|\s+")
_SAMPLE = 1 << 16


class Phylogeny(NamedTuple):
    """Nodes are numbered in the order of the file, so each comes before all that is below it."""

    parents: list[int]  # -1 for the root, which is node 0
    names: list[str]

    def children(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.parents]
        for node in range(1, len(found)):
            found[self.parents[node]].append(node)
        return found


def looks_like(text: str) -> bool:
    """Whether it is a tree, and not code or prose in parentheses. Only its start is examined."""
    if NEXUS.match(text):
        return _TREES_BLOCK.search(text) is not None
    counts = _COUNTS.match(text, 0, 256)
    head = text[counts.end() if counts else 0 : _SAMPLE].lstrip()
    if not head.startswith(("(", "[")):
        return False
    tree, end, _ = _NO_SYNTAX.sub("", head).partition(";")
    if not tree.startswith("(") or re.search(r"[{}=]|[^(,]\(", tree):
        return False
    if end:
        balanced = tree.count("(") == tree.count(")")
        return balanced and "," in tree and "," not in tree.rpartition(")")[2]
    too_long = len(text) > _SAMPLE and text[-256:].rstrip().endswith(";")
    return too_long or re.search(r"\({64}|:[0-9.]+[,)]", tree) is not None


def parse(document: Document, remarks: list[str]) -> Phylogeny:
    """The first tree of the file."""
    scanner = NewickScanner(document)
    if NEXUS.match(document.text):
        tree, more = scanner.nexus()
    else:
        scanner.take(_COUNTS)
        tree, more = scanner.tree(), scanner.peek() == "("
        if scanner.peek() not in ("", "(", ";"):
            raise scanner.error("more follows the end of the tree; quote any name that has a ';'")
    if more:
        remarks.append(f"{document.label} holds several trees; only the first was read.")
    return tree


def unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return _LINE_BREAK.sub(" ", word[1:-1].replace(word[0] * 2, word[0]))
    return word


class NewickScanner:
    """A place in the file, which each method moves past what it reads."""

    def __init__(self, document: Document) -> None:
        self.path, self.text = document
        self.at = 0

    def error(self, cause: str) -> ReadError:
        before = self.text[: self.at].replace("\r\n", "\n").replace("\r", "\n")
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        return ReadError(self.path, "newick", cause, place=f"line {line:,}, column {column:,}")

    def take(self, pattern: re.Pattern[str]) -> str:
        if (found := pattern.match(self.text, self.at)) is None:
            return ""
        self.at = found.end()
        return found[0]

    def peek(self) -> str:
        """The next character outside white space and comments; empty at the end."""
        while True:
            self.take(_SPACE)
            if (char := self.text[self.at : self.at + 1]) != "[":
                return char
            self.skip_comment()

    def skip_comment(self) -> None:
        depth = 0
        for bracket in _BRACKET.finditer(self.text, self.at):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                self.at = bracket.end()
                return
        raise self.error(f"the comment that starts here has no ']'; {CUT_SHORT}")

    def tree(self) -> Phylogeny:
        if not self.peek():
            raise self.error("there is no tree; one looks like ((A,B),C);")
        parents: list[int] = []
        names: list[str] = []
        inside = -1  # the innermost node whose ')' is still to come
        while True:
            if len(parents) % 2048 == 2047:
                report("Reading the tree", self.at, len(self.text))
            parents.append(inside)
            if self.peek() == "(":
                inside, self.at = len(names), self.at + 1
                names.append("")
                continue
            names.append(self.name())
            while (char := self.peek()) == ")" and inside >= 0:
                if inside % 2048 == 2047:
                    report("Reading the tree", self.at, len(self.text))
                self.at += 1
                names[inside], inside = self.name(), parents[inside]
            if inside < 0 and (char == ";" or (not char and len(names) > 1)):
                self.at += len(char)
                return Phylogeny(parents, names)
            if char != "," or inside < 0:
                raise self.error(self.misplaced(char, len(names)))
            self.at += 1

    @staticmethod
    def misplaced(char: str, nodes: int) -> str:
        if nodes == 1:
            return "this is no Newick tree, which starts with '(' and ends with ';'"
        if not char:
            return f"the tree ends before its last ')'; {CUT_SHORT}"
        cause = {
            ";": "this ';' comes before the last ')'",
            "(": "this '(' has no ',' before it",
            ")": "this ')' has no '('",
            ",": "this ',' is outside all parentheses",
        }[char]
        return f"{cause}; mend the tree, or put the name that holds it in single quotes"

    def name(self) -> str:
        """A node's name. The branch length and any further numbers after it are passed over."""
        self.peek()
        start, given = self.at, self.take(_QUOTED_NAME)
        rest = self.take(_BARE)
        while self.text.startswith("[", self.at):
            self.skip_comment()
            rest += self.take(_BARE)
        fields = rest.rstrip("\x1a").split(":")
        while len(fields) > 1 and _LENGTH.fullmatch(fields[-1]):
            fields.pop()
        bare = _LINE_BREAK.sub("", ":".join(fields).strip())
        if given and bare:
            self.at = start
            raise self.error(f"{quoted(bare)} follows the name {given}, but is no branch length")
        return unquoted(given) or bare

    def words(self) -> Iterator[str]:
        """Those of a NEXUS command, up to its ';'."""
        while self.peek() and (word := self.take(_WORD)) != ";":
            yield word

    def nexus(self) -> tuple[Phylogeny, bool]:
        """The first tree with its tips' full names, and whether another tree follows."""
        self.take(NEXUS)
        tree, block = None, ""
        taxa: list[str] = []
        table: dict[str, str] = {}
        while self.peek():
            words = self.words()
            command = next(words, "").lower()
            if block == "trees" and command in ("tree", "utree"):
                if tree is not None:
                    return tree, True
                if "=" not in words:
                    raise self.error("a TREE command has no '='; write TREE name = (A,B);")
                tree = self.tree()
                _translate(tree, table, taxa)
            elif command == "begin":
                block = "".join(words).lower()
            elif command == "taxlabels":
                taxa = [unquoted(word) for word in words]
            elif block == "trees" and command == "translate":
                table = _pairs(words)
            else:
                for count, _ in enumerate(words):
                    if count % 4096 == 4095:
                        report("Looking for the tree", self.at, len(self.text))
        if tree is None:
            cause = "it has no TREE in a TREES block, so it holds no phylogeny"
            raise ReadError(self.path, "newick", cause)
        return tree, False


def _pairs(words: Iterator[str]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for word in words:
        if word == ",":
            entries.append([])
        else:
            entries[-1].append(unquoted(word))
    return {entry[0]: " ".join(entry[1:]).replace(" = ", "=") for entry in entries if entry[1:]}


def _translate(tree: Phylogeny, table: dict[str, str], taxa: list[str]) -> None:
    """Only tips are translated, since a number on an inner node is a support value."""
    if not table:  # a tip may then be given by its place among the taxa
        table = {str(number): name for number, name in enumerate(taxa, 1)}
        table.update((name, name) for name in taxa)
    inner = set(tree.parents)
    for node, name in enumerate(tree.names):
        if node not in inner:
            tree.names[node] = table.get(name, name)
