import csv

import pytest

from explorer.scene.findings.listing import Listing

CUT = "n" * 2000 + "… and 5 more"


@pytest.mark.parametrize("delimiter", [",", "\t"])
@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("n" * 2000, "n" * 2000),
        ("n" * 2005, CUT),
        (CUT, CUT),
        ("n" * 2005 + "… and 2 more lines", CUT + "… and 2 more lines"),
        ("=" + "n" * 2004, "'=" + CUT[1:]),
        (" =1+1", "' =1+1"),
        ("\n@a", "'\n@a"),
        ("\uff1d1", "'\uff1d1"),
        ("-", "-"),
    ],
    ids=range(9),
)
def test_headings_and_cells_are_cut_and_guarded_alike(text, written, delimiter):
    lines = Listing("", {text: 9, "n": 9}, 1, lambda _: (text, -1)).lines(delimiter)
    assert list(csv.reader(lines, delimiter=delimiter)) == [[written, "n"], [written, "-1"]]
