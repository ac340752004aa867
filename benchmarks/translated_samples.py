"""Samples for `text_encodings.py`: translators' messages, saved in legacy encodings.

Usage: python benchmarks/translated_samples.py [--messages N] LOCALES FOLDER

LOCALES is a folder of gettext catalogues, such as /usr/share/locale. Each sample is a seeded run of
consecutive messages of one catalogue, which the encoding can hold and ASCII cannot.
"""

import argparse
import gettext
import random
from contextlib import suppress
from pathlib import Path

ENCODINGS = {
    "fr": "cp1252 iso8859_15 mac_roman cp850", "de": "cp1252 cp850", "es": "cp1252",
    "pt": "cp1252", "sv": "cp1252", "it": "cp1252", "pl": "cp1250 iso8859_2",
    "cs": "cp1250 iso8859_2 cp852", "hu": "cp1250", "sl": "cp1250", "tr": "cp1254", "lt": "cp1257",
    "ru": "cp1251 koi8_r cp866 iso8859_5", "uk": "cp1251 koi8_u", "bg": "cp1251",
    "el": "cp1253 iso8859_7", "he": "cp1255", "ar": "cp1256", "th": "cp874", "ja": "cp932 euc_jp",
    "ko": "cp949", "zh_CN": "gbk", "zh_TW": "cp950",
}  # fmt: skip
EACH, TRIES = 25, 2000


def catalogues(folder: Path, least: int) -> list[list[str]]:
    found = []
    for path in sorted(folder.glob("LC_MESSAGES/*.mo")):
        if not path.name.startswith("iso_"):  # lists of names, not sentences
            with suppress(OSError, ValueError, IndexError), path.open("rb") as file:
                messages = vars(gettext.GNUTranslations(file))["_catalog"]
                found.append([text for key, text in messages.items() if key])
    return [messages for messages in found if len(messages) > least]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("locales", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--messages", type=int, default=30, help="in each sample")
    arguments = parser.parse_args()
    rng, count = random.Random(12), arguments.messages
    for language, encodings in ENCODINGS.items():
        found = catalogues(arguments.locales / language, max(40, count))
        for encoding in encodings.split() if found else ():
            (folder := arguments.folder / encoding).mkdir(parents=True, exist_ok=True)
            made = 0
            for _ in range(TRIES):
                messages = rng.choice(found)
                start = rng.randrange(len(messages) - count)
                text = "\n".join(messages[start : start + count]) + "\n"
                with suppress(UnicodeError):
                    if made < EACH and not text.isascii():
                        (folder / f"{language}-{made}.txt").write_bytes(text.encode(encoding))
                        made += 1


if __name__ == "__main__":
    main()
