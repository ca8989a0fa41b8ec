"""Detecting a text file's encoding, and decoding it."""

import codecs
import re

from railrams.language import N_
from railrams.notes import Note, info, refusal, warning

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_EVIDENCE = 2_000_000


def decode(data: bytes, source: str, stated: str | None, notes: list[Note]) -> tuple[str, str]:
    """The text and its encoding. `stated` applies to files that are not plainly Unicode."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    marked = marked or _unmarked_utf16(data[:2000])
    if (text := _try_decode(data, marked or "utf-8")) is not None:
        return text, marked or "utf-8"
    if marked in (None, "utf-8"):
        if stated and (text := _try_decode(data, stated)) is not None:
            return text, stated
        if not stated and (found := _detect_encoding(data, source, notes)):
            return found
    from charset_normalizer import from_bytes

    guess = from_bytes(data[:_EVIDENCE]).best()
    raise refusal(
        "unknown-encoding",
        N_(
            "{source} cannot be read as {tried}. Save it as UTF-8, or name its encoding, for "
            "example {@encoding:{guess}}."
        ),
        source=source,
        tried=stated or marked or "UTF-8, UTF-16, CP949, Windows-1252",
        guess=guess.encoding if guess else "cp1251",
    )


def _try_decode(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None
    except LookupError:
        raise refusal(
            "unknown-encoding", N_("There is no encoding named {name}."), name=encoding
        ) from None


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 6 or min(even, odd) >= max(even, odd) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _detect_encoding(data: bytes, source: str, notes: list[Note]) -> tuple[str, str] | None:
    lenient = data.decode("utf-8", "surrogateescape")
    wide = "".join(re.findall(r"[^\x00-\x7f]+", lenient))
    stray = len(_STRAY_BYTE.findall(wide))
    if stray <= len(wide) / 5:
        template = N_("{source} is UTF-8 but for {count:byte|bytes}, read as Windows-1252.")
        notes.append(warning("stray-bytes", template, source=source, count=stray))
        return _STRAY_BYTE.sub(_as_western, lenient), "utf-8"
    for encoding, plausible in ("cp949", _looks_korean), ("cp1252", _looks_western):
        if (text := _try_decode(data, encoding)) is not None and plausible(text):
            template = N_("{source} was read as {encoding}. If names look wrong, give {@encoding}.")
            # Chinese bytes also pass as Korean. Korean headers leave no doubt.
            uncertain = encoding == "cp949" and text.lstrip().partition("\n")[0].isascii()
            notes.append(
                (warning if uncertain else info)(
                    "legacy-encoding", template, source=source, encoding=encoding
                )
            )
            return text, encoding
    return None


def _as_western(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _looks_korean(text: str) -> bool:
    # Western text can decode as CP949 too, but only to Hanja and to rare syllables.
    wide = "".join(re.findall(r"[^\x00-\x7f]+", text))[:_EVIDENCE]
    common = {
        letter
        for letter in set(wide)
        if letter.encode("cp949")[1] >= 0xA1 and 0xA1 <= letter.encode("cp949")[0] <= 0xC8
    }
    return sum(wide.count(letter) for letter in common) >= 0.8 * len(wide)


def _looks_western(text: str) -> bool:
    # Accents come one or two at a time; another script gives long runs.
    runs = [len(run) for run in re.findall(r"[^\x00-\x7f]+", text)]
    return sum(run for run in runs if run > 3) <= 0.1 * sum(runs)
