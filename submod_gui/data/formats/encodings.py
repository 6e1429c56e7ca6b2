"""Finding the encoding of a text file."""

import codecs
import io
import re
from collections.abc import Callable
from dataclasses import dataclass

from submod_gui.data.arrays import spans
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1e]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,30}(?:[^\x00-\x7f][A-Za-z]{0,30})+")
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")
# In order of how often they are met; the first wins a tie.
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "iso8859_2", "cp1254", "cp1257")
_OTHER_PAGES = (
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "euc_jp", "gb18030", "big5", "cp949"),
)
_ALPHABETS = tuple(
    frozenset(letters + letters.upper())
    for letters in (
        *("àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "àèéìòù", "áâãàçéêíóôõú", "åäöé", "åæøé"),
        *("áðéíóúýþæö", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű"),
        *("ăâîşţ", "čćđšž", "çğıİöşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
    )
)
_USUAL_SIGNS = frozenset("\xa0‘’‚“”„«»–—…•·€£¥¢©®™°½¼¾²³¡¿×§ºªµ´")
_INNER_SIGNS = frozenset("\xa0’‘´–—…·")
_OPENING_SIGNS = frozenset("\xa0‘’“”„«»–—…•€£¥©°¡¿×§µ½´")
_STRAY_BYTES = "stray-bytes-as-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_1252)


@dataclass(frozen=True)
class Text:
    """Bytes, and an encoding in which they are known to be valid."""

    data: bytes
    encoding: str
    errors: str = "strict"
    notes: tuple[Note, ...] = ()

    def open(self) -> io.TextIOWrapper:
        """The text from its start, without a byte-order mark and with line ends as they are."""
        stream = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, self.errors, newline="")
        if stream.read(1) != "\ufeff":
            stream.seek(0)
        return stream


def decode(data: bytes, encoding: str | None, name: str, monitor: Monitor) -> Text:
    """Settle how to decode a file, or refuse it as not being text."""
    text = _given(data, encoding, name, monitor) if encoding else _detect(data, name, monitor)
    if _is_binary(text.open().read(8_192).rstrip("\0")):
        raise _not_text(name)
    return text


def _is_binary(start: str) -> bool:
    return len(_CONTROL.findall(start)) > len(start) / 50


def _not_text(name: str) -> InputError:
    return InputError(
        f"'{name}' is a binary file, not a table. Save it as CSV, xlsx, ods or JSON and open that."
    )


def _given(data: bytes, encoding: str, name: str, monitor: Monitor) -> Text:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding '{encoding}'. Usual ones are utf-8, utf-16 and cp1252."
        ) from None
    if (line := _first_bad_line(data, encoding, monitor)) is not None:
        raise InputError(f"'{name}' is not in the encoding {encoding}: see line {line:,}.")
    return Text(data, encoding)


def _first_bad_line(data: bytes, encoding: str, monitor: Monitor) -> int | None:
    if encoding == "utf-8" and data.isascii():
        return None
    decoder = codecs.getincrementaldecoder(encoding)()
    for span in spans(len(data), _CHUNK):
        monitor.check()
        try:
            decoder.decode(data[span], final=span.stop == len(data)).encode()
        except UnicodeError as error:
            start = error.start if isinstance(error, UnicodeDecodeError) else 0
            return data.count(b"\n", 0, span.start + start) + 1
    return None


def _detect(data: bytes, name: str, monitor: Monitor) -> Text:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data[:4_096]) or "utf-8"
    line = _first_bad_line(data, encoding, monitor)
    if line is None:
        return Text(data, encoding)
    if encoding != "utf-8":
        if not marked:
            raise _not_text(name)
        raise InputError(f"'{name}' starts as {encoding} text but is damaged or cut short.")
    if _is_binary(data[:8_192].decode("latin-1")):
        raise _not_text(name)
    sample = _lines_beyond_ascii(data, monitor)
    as_utf8 = sample.decode("utf-8", "replace")
    bad = as_utf8.count("\ufffd")
    good = len(re.findall(r"[^\x00-\x7f]", as_utf8)) - bad
    if marked or good >= bad:
        note = Note(
            f"The file is UTF-8 with stray bytes, the first on line {line:,}. "
            "They were read as Windows-1252."
        )
        return Text(data, "utf-8", _STRAY_BYTES, (note,))
    page, sure = _code_page(sample)
    found = _FOREIGN_WORD.findall(sample.decode(page, "replace")) or [""]
    note = Note(
        f"The file is not UTF-8. It was read as {page}, giving {counted(len(found), 'word')} "
        f"such as {quoted(found[0])}. If that looks wrong, set 'encoding'.",
        needs_review=not sure,
    )
    return Text(data, page, "replace", (note,))


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 10 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _lines_beyond_ascii(data: bytes, monitor: Monitor) -> bytes:
    """About 32 kB of the lines that tell code pages apart."""
    sample = b""
    for span in spans(len(data), _CHUNK):
        monitor.check()
        if not (chunk := data[span]).isascii():
            sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())
        if len(sample) > 32_768:
            return sample[:32_768].rpartition(b"\n")[0] or sample[:32_768]
    return sample


def _code_page(sample: bytes) -> tuple[str, bool]:
    """The likeliest legacy code page, and whether it is clearly so."""
    beyond = sum(byte > 127 for byte in sample)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x80-\xff][@-\xff]){3,}", sample)))
    oddness = {page: _oddness(sample.decode(page, "replace")) for page in _LATIN_PAGES}
    best = min(oddness, key=oddness.__getitem__)
    if in_runs > beyond / 2 and oddness[best] > 0 and (other := _other_script(sample)):
        return other
    # A few odd words are usual in a large Western file, with its names from everywhere.
    if oddness["cp1252"] <= max(oddness[best], beyond / 50):
        return "cp1252", oddness["cp1252"] <= beyond / 10
    return best, False


def _other_script(sample: bytes) -> tuple[str, bool] | None:
    """The code page of text that is not in Latin letters, and whether it is clearly so."""
    from charset_normalizer import from_bytes

    is_long = sum(byte > 127 for byte in sample) > 400
    match = from_bytes(sample, cp_isolation=list(_OTHER_PAGES)).best()
    if match and is_long and match.coherence > 0.3:
        return match.encoding, True
    # Letter frequencies say little about a few words, but the shape of the words still does.
    for page, usual in _USUAL_WORDS.items():
        found = _FOREIGN_RUN.findall(sample.decode(page, "replace"))
        if sum(len(run) for run in found if usual(run)) > 0.9 * sum(map(len, found)):
            return page, False
    return (match.encoding, False) if match else None


def _in_rows(text: str, page: str, last_row: int) -> bool:
    """Whether text uses only the common characters, which CJK code pages number first."""
    data = text.encode(page, "replace")
    return min(data) > 0xA0 and max(data[::2]) <= last_row


_USUAL_WORDS: dict[str, Callable[[str], bool]] = {
    "cp1251": lambda run: bool(re.fullmatch("[«—–№\xa0]*[А-ЯЁІЇЄ]?[а-яёіїє]*[»…\xa0]*", run)),
    "cp949": lambda run: _in_rows(run, "cp949", 0xC8) and len(run) < 8,
    "gb18030": lambda run: _in_rows(run, "gb18030", 0xD7),
    "cp932": lambda run: bool(re.fullmatch("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+", run)),
}


def _oddness(text: str) -> float:
    """How unlike words of Latin-script languages a text's non-ASCII words are."""
    odd = 0.0
    letters: list[str] = []
    for word in _FOREIGN_WORD.findall(text):
        accented = [char for char in word if char > "\x7f" and char not in _USUAL_SIGNS]
        letters += accented
        odd += not any(alphabet.issuperset(accented) for alphabet in _ALPHABETS)
        odd += len(word) > 2 and len(accented) == len(word)
        odd += word[0] in _USUAL_SIGNS - _OPENING_SIGNS and word[1:2].isalpha()
        for before, char, after in zip(word, word[1:], word[2:] + " ", strict=False):
            if char in _USUAL_SIGNS:
                odd += char not in _INNER_SIGNS and before.isalpha() and after.isalpha()
            elif char > "\x7f" and char.isupper():
                odd += before.islower() or (before.isupper() and after.islower())
            elif char in "ìòù":
                odd += after.isalpha() / 2  # these end words, where they are used at all
    # One language that explains all the letters is likelier than several.
    unexplained = min(sum(char not in alphabet for char in letters) for alphabet in _ALPHABETS)
    return odd + max(0, unexplained - len(letters) / 4) / 4
