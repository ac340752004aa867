"""What a version is called where commits stand beside versions that someone named."""

from explorer.core import History
from explorer.core.interface import Credit, ledger


def given_name(history: History, version: int) -> str:
    """Its label, unless that is only the start of its commit's hash."""
    columns = ledger(history)
    label, credit = columns.label.get(version, ""), columns.credit.get(version)
    return "" if credit and credit.commit.startswith(label) else label


def named_versions(history: History, most: int) -> list[int]:
    """The newest commit and those with a given name; none of the latter if they exceed `most`."""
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
