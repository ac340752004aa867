"""Going on past the first fault of a user's tree, to learn which of its checks still hold."""

from collections.abc import Callable, Sequence

from explorer.lab.debugging.own_trees.judge import OperationOutcome, TreeJudge
from explorer.lab.debugging.own_trees.operations import Operation
from explorer.lab.debugging.own_trees.search import History, TreeSearch
from explorer.lab.debugging.report import check_of


class TreeSurvey(TreeSearch):
    """It goes on only from right trees, so that the harm of one mistake fails no other check."""

    goes_on = True
    limits_for_keys, limits_for_text = (1500, 3), (600, 2)

    def __init__(
        self, judge: TreeJudge, beginning: Callable[[Sequence[Operation]], object]
    ) -> None:
        super().__init__(judge, beginning)
        self.failed: dict[str, History] = {}  # the first history that fails each check
        self.can_insert = True  # if not, too few trees are reached to vouch for anything

    def accepts(self, history: History, outcome: OperationOutcome | None) -> bool:
        if outcome is None:
            self.failed.setdefault("text", history)
            self.can_insert &= not history[-1].needs.startswith("insert")
            return False
        faults = self.judge.last_faults
        for fault in faults:
            self.failed.setdefault(check_of(fault), history)
        return faults <= {"persistence"}
