"""The form of "Open with options"."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from explorer.formats import loader, text_encodings
from explorer.formats.memory_limit import OFFERED_ENGINES
from explorer.formats.readers.variants import regions
from explorer.scene.words import count
from explorer.ui.files.recent_files import OpenRequest
from explorer.ui.toolkit.form import Field, Form, Values


def ask_options(
    window: QWidget, opener: Callable[[OpenRequest], object], given: OpenRequest, focus: str = ""
) -> None:
    """The fields start with the options of `given`."""
    paths = given.paths
    formats, engines = tuple(loader.FORMATS), ("auto", *OFFERED_ENGINES)

    def beside(name: str) -> Path | None:
        file = paths[-1].parent / os.path.expanduser(name) if name else None
        if file and not os.path.isfile(file):
            raise ValueError(f"there is no file {file}")
        return file

    def shown(file: Path | None) -> str:
        if file is None:
            return ""
        return file.name if file.parent == paths[-1].parent else str(file.absolute())

    def request(values: Values) -> OpenRequest:
        kind, engine = values["format"].strip().lower(), values["engine"].strip().lower()
        encoding, region = values["encoding"].strip(), values["region"].strip()
        if kind and kind not in formats:
            raise ValueError(f"the format is one of {', '.join(formats)}")
        if engine and engine not in engines:
            raise ValueError(f"the engine is one of {', '.join(engines)}")
        if encoding:
            text_encodings.check_encoding(encoding)
        regions.parse(region)
        return OpenRequest(
            paths,
            engine or "auto",
            kind or None,
            encoding or None,
            beside(values["reference"].strip()),
            beside(values["sequences"].strip()),
            loader.sample_names(values["samples"]),
            region or None,
        )

    def preview(values: Values) -> str:
        wanted = request(values)
        subject = wanted.title if len(paths) == 1 else count(len(paths), "file")
        return f"Open {subject}" + (f" as {wanted.format}" if wanted.format else "")

    encodings = ("utf-8", "utf-16", "utf-32", *text_encodings.EVER_GUESSED)
    engine = "" if given.engine == "auto" else given.engine
    fields = [
        Field("format", "Format", given.format or "", ", ".join(formats), formats),
        Field("encoding", "Encoding", given.encoding or "", "leave empty to detect it", encodings),
        Field("engine", "Engine", engine, ", ".join(engines), engines),
        Field(
            "reference", "Reference FASTA", shown(given.reference), "for a VCF file or a phylogeny"
        ),
        Field("sequences", "Sequences", shown(given.sequences), "FASTA or VCF, for a Newick tree"),
        Field("samples", "Samples", ", ".join(given.samples), "of a VCF file, with commas"),
        Field("region", "Region", given.region or "", "such as chr20:1000001-2000000"),
    ]
    Form(window, "Open with options", fields, preview, lambda v: opener(request(v)), focus)
