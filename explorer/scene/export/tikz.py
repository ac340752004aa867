"""A figure as TikZ. The source is ASCII and needs no package but TikZ, on any TeX engine."""

import unicodedata

from explorer.scene.export.figure import SIGNATURE, Figure
from explorer.scene.export.svg import number
from explorer.scene.primitives import Line, Mark, Point, Shape, Text, mono_width

_POINT = 0.75  # TeX big points per pixel
# From a size in pixels to the scale of a 10-point font. TeX's fonts are small for their size.
_SCALE, _MONO_SCALE = 0.105 * _POINT, 0.115 * _POINT
_COLUMN = 5.25  # points, in that typewriter font
_ANCHORS = {0.0: "base west", 0.5: "base", 1.0: "base east"}
_MATHS = {
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "↖": r"\nwarrow",
    "↗": r"\nearrow",
    "◌": r"\circ",
    "′": r"{}^\prime",
    "₂": "{}_2",
    "↵": r"\hookleftarrow",
    "⇥": r"\rightarrow\mkern-6mu|",
    "∅": r"\emptyset",
    "␣": r"{}_\sqcup",
    "⍽": r"\sim",
    "¤": r"\otimes",
    "…": r"\ldots",
    "⋯": r"\cdots",
    "·": r"\cdot",
    "×": r"\times",
    "−": "-",
    "★": r"\star",
    "✓": r"\surd",
    "›": r"\rangle",
    "ℓ": r"\ell",
    "²": "{}^2",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≡": r"\equiv",
}
_ESCAPES = {
    **{char: f"${{{code}}}$" for char, code in _MATHS.items()},
    **{char: "\\" + char for char in "#%& "},
    # Only the typewriter font has all of these in their ASCII places, in every encoding.
    **{char: rf"{{\ttfamily\mdseries\symbol{{{ord(char)}}}}}" for char in '"$<>\\^_{|}~'},
    **{char: char + r"\/" for char in "-'!?,"},  # no ligatures
    "`": r"\`{}",
    # TeX's own typewriter font has a backslash, a brace and the like in the places of these.
    "“": r"{\sffamily\textquotedblleft}",
    "”": r"{\sffamily\textquotedblright}",
    "‘": r"{\sffamily\textquoteleft}",
    "’": r"{\sffamily\textquoteright}",
    "–": r"{\sffamily\textendash}",
    "—": r"{\sffamily\textemdash}",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
# The character itself where a Unicode engine's font has it; otherwise its code in a box.
_ANY_CHARACTER = r"""\providecommand\feavlcode[2]{%
  {\fboxsep=.5pt\fbox{\scalebox{.42}{\ttfamily\mdseries\shortstack{#1\\#2}}}}}
\providecommand\feavlchar[2]{\ifdefined\Umathcode
  \iffontchar\font"#1#2 \char"#1#2 \else\feavlcode{#1}{#2}\fi\else\feavlcode{#1}{#2}\fi}"""
# Only TeX knows how wide such characters come out, so it narrows a text that overflows its room.
_FIT = r"""\providecommand\feavlfit[2]{\sbox0{#2}%
  \ifdim\wd0>#1\relax\resizebox{#1}{\height}{\usebox0}\else\usebox0\fi}"""


def tikz(figure: Figure) -> str:
    """The picture alone, to be input."""
    corner = _point((figure.width, figure.height))
    body = [rf"\fill[{_colour('fill', figure.palette.card)}] (0,0) rectangle {corner};"]
    body += map(_command, figure.marks)
    lines = [
        rf"% {SIGNATURE}. Needs \usepackage{{tikz}}. Pasted in Beamer, it needs [fragile].",
        rf"\begin{{tikzpicture}}[x={_POINT}bp, y=-{_POINT}bp, line join=round,",
        r"  every node/.style={inner sep=0, outer sep=0, transform shape,",
        r"    font=\fontsize{10}{12}\sffamily}]",
        *([_ANY_CHARACTER] if any(r"\feavlchar" in line for line in body) else []),
        *([_FIT] if any(r"\feavlfit" in line for line in body) else []),
        rf"\useasboundingbox (0,0) rectangle {corner};",
        *body,
        "\\end{tikzpicture}%\n",
    ]
    return "\n".join(lines)


def latex(figure: Figure) -> str:
    """A whole document, whose one page is the picture."""
    width, height = (number(side * _POINT) for side in (figure.width, figure.height))
    return (
        f"% {SIGNATURE}\n"
        "\\documentclass{article}\n"
        f"\\usepackage[paperwidth={width}bp, paperheight={height}bp, margin=0pt]{{geometry}}\n"
        "\\usepackage{tikz}\n"
        "\\pagestyle{empty}\\hfuzz=1pt\\vfuzz=1pt\\topskip=0pt\n"
        f"\\begin{{document}}\\noindent\n{tikz(figure)}\\end{{document}}\n"
    )


def _escaped(char: str) -> str:
    if char in _ESCAPES or char.isascii():
        return _ESCAPES.get(char, char)
    letter, *accents = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENTS[accents[0]]}{{{letter}}}"
    code = f"{ord(char):04X}" if ord(char) <= 0xFFFF else f"{ord(char):06X}"
    return rf"\feavlchar{{{code[: len(code) // 2]}}}{{{code[len(code) // 2 :]}}}"


def _in_columns(char: str) -> str:
    """A sign takes whole columns, so that text stays in its box and over its highlight."""
    if char.isascii() or unicodedata.category(char) in ("Mn", "Me"):
        return _escaped(char)
    width = f"{_COLUMN * (mono_width(char, 1) // mono_width('x', 1))}pt"
    return rf"\makebox[{width}]{{\feavlfit{{{width}}}{{{_escaped(char)}}}}}"


def _command(mark: Mark) -> str:
    if isinstance(mark, Text):
        font = r"\ttfamily " if mark.mono else r"\bfseries " if mark.bold else ""
        scale = number(mark.size * (_MONO_SCALE if mark.mono else _SCALE))
        options = f"anchor={_ANCHORS[mark.anchor]}, scale={scale}, {_colour('text', mark.colour)}"
        place = _point((mark.x, mark.y + 0.33 * mark.size))
        has_columns = mark.mono and len(mark.text) > 1
        text = "".join(map(_in_columns if has_columns else _escaped, mark.text))
        if mark.room and not mark.text.isascii():
            text = rf"\feavlfit{{{_length(mark.room / max(0.01, float(scale)))}}}{{{text}}}"
        return rf"\node[{options}] at {place} {{{font}{text}}};"
    if isinstance(mark, Line):
        first, *rest = map(_point, mark.points)
        if mark.curved:
            triples = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
            path = "".join(f" .. controls {a} and {b} .. {end}" for a, b, end in triples)
        else:
            path = "".join(f" -- {point}" for point in rest)
        return rf"\path[{', '.join(_stroke(mark.colour, mark))}] {first}{path};"
    style = _stroke(mark.outline, mark) + ([_colour("fill", mark.fill)] if mark.fill else [])
    x, y, rx, ry = mark.x, mark.y, mark.rx, mark.ry
    if mark.kind == "circle":
        path = f"{_point((x, y))} ellipse ({_length(rx)} and {_length(ry)})"
    elif mark.kind in ("box", "pill"):
        style.append(f"rounded corners={_length(mark.rounding)}")
        path = f"{_point((x - rx, y - ry))} rectangle {_point((x + rx, y + ry))}"
    else:
        path = " -- ".join([*map(_point, mark.corners()), "cycle"])
    return rf"\path[{', '.join(style)}] {path};"


def _stroke(colour: str | None, mark: Line | Shape) -> list[str]:
    dashes = ["dash pattern=on 2.6bp off 2.25bp"] if mark.dashed else []
    return [_colour("draw", colour), f"line width={_length(mark.width)}", *dashes] if colour else []


def _colour(key: str, colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"{key}={{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _length(pixels: float) -> str:
    return f"{number(pixels * _POINT)}bp"


def _point(point: Point) -> str:
    return f"({number(point[0])},{number(point[1])})"
