"""The start of one version's string joined to the end of another's."""

from explorer.core.edit_arguments import Slice
from explorer.core.edits import Replace
from explorer.core.history import Version
from explorer.core.ledger import sites_of


def recombination(version: Version, name: str, at: int, donor: Version) -> Replace:
    """Keep the text before `at`, and take the rest from the matching site of `donor` on.

    The edit is a split of each and a concatenation, so it makes O(log n) nodes.
    """
    length, end = len(version.strings[name]), len(donor.strings[name])
    there = sites_of(version.history).matching(version, name, at, donor)
    return Replace(name, at, length, Slice(name, there, end, donor.id))
