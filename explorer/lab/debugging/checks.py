"""Having each check of a user's balancing code run, so that one which hangs costs no other."""

import tempfile
from contextlib import suppress
from pathlib import Path

from explorer.lab.debugging import channel
from explorer.lab.debugging.report import BALANCING_CHECKS, Report
from explorer.lab.debugging.watchdog import TooSlow, run_worker


def balancing_checks(report: Report) -> dict[str, bool]:
    """Those of the functions that the file defines. It can be cancelled."""
    names = [
        name
        for name in BALANCING_CHECKS
        if ("join" if name.startswith("join") else "rebalance") in report.functions
    ]
    results: list[bool] = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        (folder / "source").write_text(report.source, "utf-8", "surrogatepass", newline="")
        task = {"folder": temporary, "file": str(report.path.absolute()), "engine": report.engine}
        while due := names[len(results) :]:
            with suppress(TooSlow):
                run_worker("explorer.lab.debugging.check_worker", folder, {**task, "checks": due})
            results += (message["holds"] for message in channel.messages(folder))
            if len(results) < len(names):  # the next one hung, or ended the process
                results.append(False)
    return dict(zip(names, results, strict=True))
