"""The changes of a sequence, named by the sites of its reference as biologists write them."""

from explorer.core.interface import SiteMap

_MOST_SPELT = 8  # longer new text is given by its length


def mutation_name(sites: SiteMap, start: int, stop: int, old: str, new: str) -> str:
    """`A23403G`, `21_23del`, `21_22insACG` or `21_23delinsT`, for `new` in place of a range.

    `sites`, `start` and `stop` are of the string before the change. `old` is read only where one
    base replaces one. With `new` empty or long, `mutation_of_length` needs no text.
    """
    if stop - start == len(old) == len(new) == 1:
        return f"{old}{sites.label(start)}{new}"
    if len(new) > _MOST_SPELT:
        return mutation_of_length(sites, start, stop, len(new))
    return mutation_of_length(sites, start, stop, len(new)).removesuffix(f"[{len(new)}]") + new


def mutation_of_length(sites: SiteMap, start: int, stop: int, length: int) -> str:
    """Like `mutation_name`, with the new text given by its length: `21_22ins[300]`."""
    if start == stop:
        before = sites.label(start - 1) if start else sites.first - 1
        return f"{before}_{sites.label(start)}ins[{length}]"
    where = sites.label(start) + (f"_{sites.label(stop - 1)}" if stop > start + 1 else "")
    return f"{where}delins[{length}]" if length else f"{where}del"
