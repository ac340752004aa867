"""Random histories of every kind of edit, beside plain lists that say who wrote each character."""

import random

from explorer import core
from explorer.core import Forest, History, Slice


def grown(engine, seed, count=60):
    """The history, and for each version a dict of lists of (character, writer)."""
    rng, history, models = random.Random(seed), History(Forest(engine, seed=seed)), [{}]
    for number in range(1, count):
        parent = rng.randrange(max(0, number - 4), number)
        strings = dict(models[parent])
        steps = [_step(rng, strings, models, number) for _ in range(rng.choice((1, 1, 1, 3)))]
        history.apply(history.versions[parent], steps if len(steps) > 1 else steps[0])
        models.append(strings)
    return history, models


def _step(rng, strings, models, number):
    def span(chars):
        return sorted(rng.choices(range(len(chars) + 1), k=2))

    def source():
        lender = rng.choice([None, *(k for k, model in enumerate(models) if model)])
        held = strings if lender is None else models[lender]
        name = rng.choice(list(held))
        return name, lender, held[name]

    def piece():
        if not strings or rng.random() < 0.6:
            text = "".join(rng.choices("ab", k=rng.choice((1, 2, 5, 70))))
            return text, [(char, number) for char in text]
        name, lender, chars = source()
        start, stop = span(chars)
        stop = rng.choice((stop, None))
        return Slice(name, start, stop, lender), chars[start:stop]

    new, (text, brought) = f"s{number}.{rng.random()}", piece()
    if not strings or rng.random() < 0.05:
        strings[new] = brought
        return core.Create(new, text)
    name = rng.choice(list(strings))
    old, (other, lender, theirs) = strings[name], source()
    a, b = span(old)
    rest = old[:a] + old[b:]
    to = rng.randint(0, len(rest))
    choices = [
        (core.Delete(name, a, b), {name: rest}),
        (core.Move(name, a, b, to), {name: rest[:to] + old[a:b] + rest[to:]}),
        (core.Split(name, a, new), {name: old[:a], new: old[a:]}),
        (core.Extract(name, a, b, new), {name: rest, new: old[a:b]}),
        (core.Rename(name, new), {name: None, new: old}),
    ]
    if len(old) < 300:
        choices += 3 * [
            (core.Insert(name, a, text), {name: old[:a] + brought + old[a:]}),
            (core.Replace(name, a, b, text), {name: old[:a] + brought + old[b:]}),
        ] + [
            (core.Introduce(name, a, other, lender), {name: old[:a] + theirs + old[a:]}),
            (core.Concat(name, other, None, lender), {name: old + theirs}),
            (core.Concat(name, other, new, lender), {new: old + theirs}),
            (core.Repeat(name, 3), {name: old * 3}),
        ]
    if len(strings) > 2:
        choices += 3 * [(core.Drop(name), {name: None})]
    edit, written = rng.choice(choices)
    for each, chars in written.items():
        if chars is None:
            del strings[each]
        else:
            strings[each] = chars
    return edit
