"""A file as a document: read within the memory limit, and decoded."""

from contextlib import closing
from pathlib import Path

from explorer.formats import memory_limit, source, text_encodings
from explorer.formats.errors import ReadError
from explorer.formats.readers.plan import Document


def read_document(
    path: Path, format: str, encoding: str | None, remarks: list[str], most: int = 0
) -> Document:
    with closing(source.chunks(path, format, most or memory_limit.most_bytes())) as chunks:
        head = next(chunks, b"")
        # A binary file is refused before it is all read.
        if encoding is None and (cause := text_encodings.binary_cause(head)):
            raise ReadError(path, format, cause)
        data = b"".join([head, *chunks])
    content, guess = text_encodings.decode(data, path, format, encoding)
    document = Document(path, content)
    if guess:
        remarks.append(guess.remark(document.label))
    return document
