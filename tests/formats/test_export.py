import io
import os

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import explorer
from explorer.core import Forest
from explorer.core.support.progress import Cancelled, listening
from explorer.formats.export import export_file, write

quick = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
make = Forest("avl", seed=1).make_string


@quick
@given(st.text(), st.integers(0, 40))
def test_text_gets_nothing_added(text, times):
    write(make(text) * times, stream := io.BytesIO())
    assert stream.getvalue().decode() == text * times


@settings(quick, max_examples=40)
@given(st.text("ACGTacgt*-01"), st.integers(0, 200))
def test_fasta_reads_back(tmp_path, bases, times):
    export_file(make(bases) * times, tmp_path / "out", fasta_name="a\nsecond line")
    header, *lines = (tmp_path / "out").read_text().splitlines()
    assert header == ">a second line"
    assert all(len(line) == 60 for line in lines[:-1])
    strings = explorer.load(tmp_path / "out", format="fasta").versions[1].strings
    assert str(strings["a"]) == bases * times


@pytest.mark.parametrize("name", [None, "huge"])
def test_a_string_too_long_to_expand_is_streamed(name):
    class Pipe(io.BytesIO):
        def write(self, data):
            if self.tell() > 10**5:
                raise BrokenPipeError
            return super().write(data)

    with pytest.raises(BrokenPipeError):
        write(make("ACGT") * 2**36, pipe := Pipe(), fasta_name=name)
    assert b"ACGT" * 15 in pipe.getvalue()


def test_a_failed_export_leaves_the_old_file(tmp_path):
    def cancel(stage, done, total):
        raise Cancelled

    (path := tmp_path / "out").write_text("old")
    long = make("A") * 10**5
    with pytest.raises(ValueError, match="position 100000 holds ' '"):
        export_file(long + " ", path, fasta_name="a")
    with pytest.raises(ValueError, match="position 100000 holds half of a surrogate pair"):
        export_file(long + "\ud800", path)
    with listening(cancel), pytest.raises(Cancelled):
        export_file(long, path)
    with pytest.raises(FileNotFoundError) as caught:
        export_file(long, tmp_path / "absent" / "out")
    assert caught.value.filename == str(tmp_path / "absent" / "out")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_links_and_permissions_are_kept(tmp_path):
    (target := tmp_path / "private").touch(0o600)
    (link := tmp_path / "link").symlink_to(target)
    export_file(make("new"), link)
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)
