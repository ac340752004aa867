"""Compressed files and archives of one file, told by their content, and Git LFS pointers."""

import io
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from explorer.formats import memory_limit
from explorer.formats.errors import ReadError, quoted

if TYPE_CHECKING:
    from zipfile import ZipInfo

CHUNK = 1 << 20
_INPUT_BLOCK = 1 << 14  # small, since what follows a stream is copied each time that one ends
_MAX_NESTING = 4  # an archive can be made to hold itself
_RETRY = "copy or download the file again"
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # the second is a frame to be skipped
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s).{99}\0[ 0-7]{6}[ 0-7\0][ \0].{40}[ 0-7]{6}[ 0-7\0][ \0]|.{257}ustar(?:\0|  \0)",
}
_SUFFIXES = {".gz", ".bz2", ".xz", ".zst", ".zip"}
_POINTER = re.compile(
    r"version https://(?:git-lfs|hawser)\.github\.com/spec/v1\r?\n(?:ext-.*\n)*"
    r"oid \w+:[0-9a-f]+\r?\nsize [0-9]+\s*"
)
# What systems, file managers, editors and archivers leave beside a user's files.
_LITTER = re.compile(
    r"(?is)(?:^|/)(?:(?:\._[^/]*|\.DS_Store|\.localized|Icon\r|desktop\.ini|(?:eh)?thumbs\.db"
    r"|[^/]*[:\uf03a]Zone\.Identifier|\.directory|~\$[^/]*|\.~lock\.[^/]*#|\.[^/]*\.swp"
    r"|pax_global_header)\Z|(?:__MACOSX|\.AppleDouble|\.Spotlight-V100|\.fseventsd|\.Trash[^/]*"
    r"|\$RECYCLE\.BIN|System Volume Information|@eaDir|\.ipynb_checkpoints|PaxHeaders?[.0-9]*)/)"
)
_TAR_BLOCK = 512
_DOS_FOLDER = 0x10  # among the attributes of a zip member


class _BadData(Exception):
    """Its arguments are the cause and, optionally, the place in the file."""


def is_lfs_pointer(content: bytes | str) -> bool:
    """Whether this is the stand-in that git stores for a file kept in Git LFS."""
    if len(content) > 1024:
        return False
    text = content if isinstance(content, str) else content.decode("latin-1")
    return _POINTER.fullmatch(text) is not None


def unpacked_name(path: Path) -> Path:
    """Without the suffix that a compressor adds."""
    return path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path


def kind_of(head: bytes) -> str | None:
    """The container that starts with these bytes, of which 512 are enough."""
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, head)), None)


def unpack(data: bytes, path: Path, format: str, most: int | None = None, place: str = "") -> bytes:
    """What `data` holds, or itself if it is no container. Bad or too large data is a ReadError."""
    if kind_of(data) is None:
        return data
    try:
        return b"".join(unpacked([data], path, format, most or memory_limit.most_bytes(), []))
    except ReadError as error:
        error.place = ", ".join(filter(None, [place, error.place]))
        raise


def unpacked(
    pieces: Iterable[bytes], path: Path, format: str, most: int, remarks: list[str]
) -> Iterator[bytes]:
    """The innermost bytes, `CHUNK` or more at a time. No layer may expand past `most`."""
    try:
        for _ in range(_MAX_NESTING + 1):
            pieces = _in_chunks(pieces)
            head = next(pieces, b"")
            pieces, kind = chain([head], pieces), kind_of(head)
            if kind is None:
                yield from pieces
                return
            if kind in ("tar", "zip"):
                archive = b"".join(_bounded(pieces, min(most, memory_limit.budget()), "holds"))
                pieces = (_tar if kind == "tar" else _zip)(archive, remarks)
            else:
                pieces = _decompressed(pieces, kind)
            pieces = _bounded(pieces, most, "expands to")
        raise _BadData(f"it is packed more than {_MAX_NESTING} times over; unpack it first")
    except _BadData as bad:
        raise ReadError(path, format, bad.args[0], place="".join(bad.args[1:])) from None


def too_large(verb: str, most: int) -> str:
    limit = memory_limit.current()
    return (
        f"it {verb} more than {memory_limit.megabytes(most)}, the most that fits {limit}; "
        + limit.remedy(memory_limit.IMPORT_LESS)
    )


def _bounded(pieces: Iterable[bytes], most: int, verb: str) -> Iterator[bytes]:
    done = 0
    for piece in pieces:
        if (done := done + len(piece)) > most:
            raise _BadData(too_large(verb, most))
        yield piece


def _in_chunks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for piece in pieces:
        if not held and len(piece) >= CHUNK:
            yield piece
            continue
        held += piece
        if len(held) >= CHUNK:
            yield bytes(held)
            held.clear()
    if held:
        yield bytes(held)


def _codec(kind: str) -> tuple[Callable[[], Any], type[Exception]]:
    """What makes a decompressor for one stream, and the error that it raises."""
    if kind == "gzip":
        return lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
    try:
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor, OSError
        if kind == "xz":
            import lzma

            return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd
    except ImportError as error:
        raise _BadData(f"this Python cannot read {kind} ({error}); unpack it first") from None
    window = zstd.DecompressionParameter.window_log_max
    options: dict[int, int] = {window: window.bounds()[1]}  # genomes are often packed with --long
    return lambda: zstd.ZstdDecompressor(options=options), zstd.ZstdError


def _decompressed(pieces: Iterable[bytes], kind: str) -> Iterator[bytes]:
    """Every stream in turn. `bz2.open` and `lzma.open` would drop a damaged one silently."""
    make, failure = _codec(kind)
    stream, done = None, 0
    for data in (
        piece[k : k + _INPUT_BLOCK] for piece in pieces for k in range(0, len(piece), _INPUT_BLOCK)
    ):
        while stream or (data := data.lstrip(b"\0")):  # streams may be padded with zeros
            stream = stream or make()
            try:
                made = stream.decompress(data, CHUNK)
            except failure as error:
                cause = f"its {kind} data is damaged ({error}); {_RETRY}"
                raise _BadData(cause, f"after {done:,} bytes" if done else "") from None
            done += len(made)
            yield made
            if stream.eof:
                data, stream = stream.unused_data, None
            elif not (data := getattr(stream, "unconsumed_tail", b"")) and not made:
                break
    if stream:
        raise _BadData(f"its {kind} data is cut short; {_RETRY}", "at its end")


def _only(names: list[str], kind: str, remarks: list[str]) -> int:
    """The index of an archive's one file among the names."""
    places = [k for k, name in enumerate(names) if len(names) == 1 or not _LITTER.search(name)]
    if not places:
        raise _BadData(f"it is a {kind} archive that holds no file; choose another")
    if kind == "zip" and {"[Content_Types].xml", "mimetype"} & set(names):
        raise _BadData("it is a zip archive that holds an office document; save it as plain text")
    if len(places) > 1:
        listed = ", ".join(quoted(names[k]) for k in places[:3]) + (
            ", …" if len(places) > 3 else ""
        )
        raise _BadData(
            f"it is a {kind} archive of {len(places):,} files ({listed}); unpack it and choose"
        )
    remarks.append(f"Took {quoted(names[places[0]])}, the one file in the {kind} archive.")
    return places[0]


def _tar(data: bytes, remarks: list[str]) -> Iterator[bytes]:
    import tarfile

    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            files = [member for member in archive if member.isfile()]
            # tarfile takes a bad header, and the end of the data, for the end of the archive.
            rest = data[archive.offset :]
            if any(rest[:_TAR_BLOCK]):
                raise tarfile.ReadError("its list of files does not end properly")
            if len(rest) < _TAR_BLOCK and not files:
                raise tarfile.ReadError("it ends before its first file")
            file = archive.extractfile(files[_only([f.name for f in files], "tar", remarks)])
            if len(rest) < _TAR_BLOCK:
                remarks.append(
                    "The tar archive has no end marker. That file is whole, but if the archive "
                    "is cut short, others are missing."
                )
            elif rest.strip(b"\0"):
                remarks.append("Left out what follows the end marker of the tar archive.")
            while file and (piece := file.read(CHUNK)):
                yield piece
    except (tarfile.TarError, ValueError, IndexError, OverflowError, RecursionError) as error:
        raise _BadData(f"the tar archive is damaged or cut short ({error}); {_RETRY}") from None


def _is_file(member: "ZipInfo") -> bool:
    """Not a link or a folder. PowerShell ends a folder's name with a backslash."""
    if member.filename.endswith(("/", "\\")) or stat.S_ISLNK(member.external_attr >> 16):
        return False
    folder = member.external_attr & _DOS_FOLDER or stat.S_ISDIR(member.external_attr >> 16)
    return member.file_size > 0 or not folder


def _zip(data: bytes, remarks: list[str]) -> Iterator[bytes]:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [member for member in archive.infolist() if _is_file(member)]
            names = [each.filename.replace("\\", "/") for each in files]
            member = files[_only(names, "zip", remarks)]
            if member.flag_bits & 1:
                raise _BadData("the zip archive needs a password; unpack it first")
            # zipfile expands the other methods with no bound on one step.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _BadData("the zip archive uses a method other than deflate; unpack it first")
            with archive.open(member) as file:
                while piece := file.read(CHUNK):
                    yield piece
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        ValueError,
        OverflowError,
        NotImplementedError,
    ) as error:
        raise _BadData(f"the zip archive is damaged or cut short ({error}); {_RETRY}") from None
