"""A file as a document: read within the memory limit, and decoded."""

from contextlib import closing
from pathlib import Path

from explorer.formats import containers, memory_limit, source, text_encodings
from explorer.formats.errors import ReadError
from explorer.formats.readers.plan import Document


def read_document(
    path: Path, format: str, encoding: str | None, remarks: list[str], most: int = 0
) -> Document:
    most = most or memory_limit.most_bytes()
    with closing(source.chunks(path, format, most, remarks)) as chunks:
        head = next(chunks, b"")
        # A binary file is refused before it is all read.
        if encoding is None and (cause := text_encodings.binary_cause(head)):
            raise ReadError(path, format, cause)
        data = b"".join([head, *chunks])
    content, guess = text_encodings.decode(data, path, format, encoding)
    document = Document(path, content)
    if guess:
        remarks.append(guess.remark(document.label))
    if containers.is_lfs_pointer(content):
        remarks.append(
            f"{document.label} is a Git LFS pointer, not the file that it stands for; "
            "'git lfs pull' fetches that."
        )
    return document
