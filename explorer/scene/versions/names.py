"""What a version is called where commits stand beside versions that someone named."""

from explorer.core import History, Version
from explorer.core.interface import Credit, ledger
from explorer.scene.words import Numbering, shorten, title


def headline(version: Version, numbering: Numbering) -> str:
    """Its title, without a label that is only the start of its commit's hash."""
    credit = ledger(version.history).credit.get(version.id)
    if credit and credit.commit.startswith(version.label) and not version.discarded:
        return with_tags(version, shorten(version.note, 120) or title(version, numbering))
    return with_tags(version, title(version, numbering))


def with_tags(version: Version, words: str) -> str:
    """The words, after its first tag and the number of its others."""
    credit = ledger(version.history).credit.get(version.id)
    if not (credit and credit.tags):
        return words
    more = f" +{len(credit.tags) - 1:,}" if len(credit.tags) > 1 else ""
    return f"[tag {shorten(credit.tags[0], 40)}{more}] {words}".rstrip()


def tag_list(credit: Credit | None, most: int) -> str:
    """A line that names up to `most` of a commit's tags; or nothing."""
    if not (credit and credit.tags):
        return ""
    names = ", ".join(shorten(tag, 100) for tag in credit.tags[:most])
    more = f" and {len(credit.tags) - most:,} more" if len(credit.tags) > most else ""
    return f"{'Tags' if len(credit.tags) > 1 else 'Tag'}: {names}{more}"


def tagged_versions(history: History) -> list[int]:
    return [number for number, credit in list(ledger(history).credit.items()) if credit.tags]


def named_versions(history: History, most: int) -> list[int]:
    """The newest commit, and the versions that someone labelled unless they exceed `most`."""
    columns = ledger(history)
    credit = columns.credit
    head = [max(credit)] if credit else []
    if len(columns.label) - len(credit) > most:
        return head
    labels = list(columns.label.items())
    named = [k for k, text in labels if k not in credit or not credit[k].commit.startswith(text)]
    return head + named if len(named) <= most else head


def author_name(credit: Credit) -> str:
    """Without the mail address, unless there is nothing else."""
    return credit.author.rsplit(" <", 1)[0].strip() or credit.author


def day_of(history: History, version: int) -> str:
    """The date of its commit, without the time; or nothing."""
    credit = ledger(history).credit.get(version)
    return credit.date[:10] if credit else ""
