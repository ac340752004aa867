"""Seeded texts of several kinds, and edits of them whose true size is known."""

import random

WORDS = [
    "the",
    "of",
    "and",
    "a",
    "to",
    "in",
    "is",
    "was",
    "that",
    "it",
    "she",
    "said",
    "queen",
    "garden",
    "little",
    "rabbit",
    "thought",
    "very",
]


def _lines(line):
    def make(rng, size):
        lines, total = [], 0
        while total < size:
            lines.append(line(rng, len(lines)))
            total += len(lines[-1])
        return "".join(lines)

    return make


def _statement(rng, _):
    first, second = (f"{rng.choice(WORDS)}_{rng.choice(WORDS)}" for _ in range(2))
    forms = [f"{first} = {second}({rng.randrange(99)})", f"if {first}:", "return None", "}", ""]
    return "    " * rng.randrange(3) + rng.choice(forms) + "\n"


EVENTS = ["INFO heartbeat ok", "INFO request handled status=200", "WARN retrying the connection"]
KINDS = {
    "log": _lines(lambda _, k: f"2024-01-01 INFO request handled status=200 path=/api id={k}\n"),
    "repetitive log": _lines(lambda rng, _: f"worker {rng.choice(EVENTS)}\n"),
    "table": _lines(lambda rng, k: f"{k},{k * 37 % 1000},{rng.choice(WORDS)},ok\n"),
    "repetitive table": _lines(lambda rng, _: ",".join(rng.choices("0001", k=4)) + ",ok\n"),
    "code": _lines(_statement),
    "prose": _lines(lambda rng, _: " ".join(rng.choices(WORDS, k=rng.randrange(5, 60))) + ".\n"),
    "DNA": lambda rng, size: "".join(rng.choices("ACGT", k=size)),
}


def substituted(rng, text, rate, indels=0.0):
    """Like each edit here, returns the new text and the characters deleted plus inserted."""
    letters, parts, changed = sorted(set(text)), [], 0
    for letter in text:
        chance = rng.random()
        if chance < rate:
            while (other := rng.choice(letters)) == letter:
                pass
            parts.append(other)
            changed += 2
        elif chance < rate + indels:
            parts.append(rng.choice(["", letter + rng.choice(letters)]))
            changed += 1
        else:
            parts.append(letter)
    return "".join(parts), changed


def relined(rng, text, rate):
    """Lines (or 60 letters) are deleted, or copied in from elsewhere."""
    lines = text.splitlines(True)
    if len(lines) == 1:
        lines = [text[at : at + 60] for at in range(0, len(text), 60)]
    parts, changed = [], 0
    for line in lines:
        chance = rng.random()
        if chance < rate / 2:
            changed += len(line)
            continue
        if chance < rate:
            parts.append(rng.choice(lines))
            changed += len(parts[-1])
        parts.append(line)
    return "".join(parts), changed


def reblocked(rng, text, kind, rate):
    """A twentieth is deleted and a thirtieth inserted, among substitutions."""
    size = len(text)
    block = KINDS[kind](rng, size // 30)
    cuts = (0, size // 5), (size // 4, 2 * size // 3), (2 * size // 3, size)
    (a, x), (b, y), (c, z) = (substituted(rng, text[low:high], rate) for low, high in cuts)
    return a + b + block + c, x + y + z + len(block) + size // 4 - size // 5


EDITS = {
    "1% substituted": lambda rng, text, _: substituted(rng, text, 0.01),
    "10% substituted": lambda rng, text, _: substituted(rng, text, 0.1),
    "20% and indels": lambda rng, text, _: substituted(rng, text, 0.2, 0.01),
    "1% of lines": lambda rng, text, _: relined(rng, text, 0.01),
    "20% of lines": lambda rng, text, _: relined(rng, text, 0.2),
    "blocks": lambda rng, text, kind: reblocked(rng, text, kind, 0.002),
    "blocks and 10%": lambda rng, text, kind: reblocked(rng, text, kind, 0.1),
}


def case(kind, edit, size, seed=1):
    rng = random.Random(seed)
    text = KINDS[kind](rng, size)
    return text, *EDITS[edit](rng, text, kind)


def reported(found):
    return sum(d.a_stop - d.a_start + d.b_stop - d.b_start for d in found)
