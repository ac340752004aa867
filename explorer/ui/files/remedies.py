"""What the user is offered when a file was read by a guess, lacks a companion, or was refused."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from explorer.formats import text_encodings
from explorer.formats.errors import NeedsReference, ReadError, TooMuch
from explorer.formats.readers.plan import CompanionRemark
from explorer.ui.files.encoding_picker import EncodingPicker
from explorer.ui.files.options_form import ask_options
from explorer.ui.files.recent_files import OpenRequest
from explorer.ui.toolkit.dialogs import Answer, Banner, choose_files

_COMPANIONS = {
    "reference": "Choose the reference FASTA file",
    "sequences": "Choose the aligned FASTA or VCF file",
}
_Open = Callable[[OpenRequest], object]


class Remedies:
    """Each remedy reads the files again with a changed request."""

    def __init__(self, banner: Banner, window: QWidget, open_: _Open) -> None:
        self._banner, self.window, self._open = banner, window, open_

    def for_error(self, request: OpenRequest, error: Exception, read: _Open) -> dict[str, Answer]:
        answers: dict[str, Answer] = {}
        if isinstance(error, TooMuch):
            options = partial(ask_options, self.window, read, request, "samples")
            answers["Choose &samples or a region…"] = options
        elif isinstance(error, NeedsReference) or _about_reference(request, error):
            answers["Choose a &reference FASTA…"] = partial(
                self._choose, "reference", request, read
            )
        if _about_sequences(request, error):
            answers["Choose the se&quences…"] = partial(self._choose, "sequences", request, read)
        chosen = request.sequences or request.samples or request.region
        if chosen and not isinstance(error, TooMuch):
            answers["Change the &options…"] = partial(ask_options, self.window, read, request)
        if isinstance(error, ReadError) and error.readable_as_text and request.format != "text":
            plain = OpenRequest(request.paths, request.engine, "text", request.encoding)
            answers["Open as plain &text"] = partial(read, plain)
        return answers

    def for_remarks(
        self, request: OpenRequest | None, remarks: Sequence[str]
    ) -> tuple[str, Answer]:
        """The banner's link, which reads the file again in a better way."""
        option = next((r.option for r in remarks if isinstance(r, CompanionRemark)), None)
        if request and not option and request.reference and ".vcf" in request.title.lower():
            choose = partial(ask_options, self.window, self._open, request, "samples")
            return "Choose samples or a region…", choose
        if request is None or option is None:
            return self._other_encodings(request, remarks)
        return f"Choose the {option}…", partial(self._choose, option, request, self._open)

    def _choose(
        self, option: str, request: OpenRequest, then: Callable[[OpenRequest], object]
    ) -> None:
        """Ask for the file that is the request's reference or its sequences."""

        def chosen(paths: list[Path]) -> None:
            if option == "reference":
                then(replace(request, reference=paths[0]))
            else:
                then(replace(request, sequences=paths[0]))

        choose_files(self.window, _COMPANIONS[option], request.paths[-1].parent, chosen)

    def _other_encodings(
        self, request: OpenRequest | None, remarks: Sequence[str]
    ) -> tuple[str, Answer]:
        guesses = [r for r in remarks if isinstance(r, text_encodings.GuessRemark)]
        rivals = next((guess.rivals for guess in guesses if guess.rivals), ())
        if request and request.encoding:
            return "Detect the encoding again", partial(self._open, replace(request, encoding=None))
        if request is None or not guesses:
            return "", None
        if not rivals:
            give = partial(ask_options, self.window, self._open, request, "encoding")
            return "Give another encoding…", give

        def choose() -> None:
            picker = EncodingPicker(
                self.window, rivals, lambda name: self._open(replace(request, encoding=name))
            )
            picker.show_at(self._banner, 90)

        return "Choose the encoding…", choose


def _about_sequences(request: OpenRequest, error: Exception) -> bool:
    """Whether a tree lacks its sequences, or those that were given may be the wrong ones."""
    if not isinstance(error, ReadError) or isinstance(error, NeedsReference | TooMuch):
        return False
    return error.path == request.sequences or (error.format == "newick" and not request.sequences)


def _about_reference(request: OpenRequest, error: Exception) -> bool:
    """Whether the reference that was given may be the wrong one."""
    formats = {"auspice", "fasta", "fastq", "pir", "genbank", "vcf"}
    return bool(request.reference) and getattr(error, "format", "") in formats
