"""Reading JSON and JSON Lines as a table."""

import json
import re
from dataclasses import replace
from typing import Any

from submod_gui.data import limits
from submod_gui.data.formats.base import File, Format, other_tables
from submod_gui.data.formats.layout.nested import flattened, too_deep
from submod_gui.data.notes import Note, counted
from submod_gui.data.table import Table, find_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{"]|\]\s*\Z))')
# JSON copied from a chat or an editor comes in a Markdown fence, or under a comment.
_PREAMBLE = re.compile(r"(?:\s*(?:```\w*|//[^\n]*|#[^\n]*)\r?\n|\s*/\*.*?\*/)*", re.DOTALL)
_SPACE = re.compile(r"\s*")
_OPENINGS = re.compile(rf"(?:\s*\[){{{limits.MAX_JSON_DEPTH + 1}}}")


def _bare(text: str) -> str:
    """The text without a fence or leading comments. Its lines keep their numbers."""
    if not (match := _PREAMBLE.match(text)) or not match.end():
        return text
    return "\n" * match[0].count("\n") + text[match.end() :].rstrip().removesuffix("```")


def _fits(file: File) -> bool:
    start = _bare(file.text.open().read(4_096))
    named = file.name.lower().endswith(JSON.suffixes) and start.lstrip().startswith(("[", "{"))
    return file.options.separator is None and (named or bool(_START.match(start)))


def _read(file: File) -> Table:
    found = _Records(file)
    table = flattened(found.records, file.name, file.options.header_row, file.monitor.part(0.4, 1))
    notes = (*file.text.notes, *found.notes)
    table = table.read_with(notes, encoding=file.text.encoding, sheet=found.sheet)
    return replace(table, sheets=found.sheets)


JSON = Format((".json", ".jsonl", ".ndjson"), _fits, _read)


class _Records:
    """The records of a JSON text."""

    def __init__(self, file: File) -> None:
        name, monitor = file.name, file.monitor.part(0, 0.4)
        self._name, self._wanted = name, file.options.sheet
        self.sheet: str | None = None
        self.sheets: tuple[str, ...] = ()
        self.notes: list[Note] = []
        stream = file.text.open()
        pieces = []
        while piece := stream.read(1 << 20):
            monitor.check()
            pieces.append(piece)
        try:
            values = _Parser(_bare("".join(pieces)), monitor).values()
        except json.JSONDecodeError as error:
            # Where Python gives up on nesting depends on its version, and ours must not.
            if _OPENINGS.match(error.doc):
                raise too_deep(self._name) from None
            raise InputError(
                f"'{name}' is not valid JSON at line {error.lineno:,}, column {error.colno:,}: "
                f"{error.msg}."
            ) from None
        except RecursionError:
            raise too_deep(self._name) from None
        except ValueError:
            raise InputError(f"'{name}' holds a number with thousands of digits.") from None
        self.records = self._find_records(values[0], 0) if len(values) == 1 else values
        keyed = [isinstance(record, dict) for record in self.records]
        if any(keyed) and not all(keyed):
            text_of_note = f"Left out {counted(keyed.count(False), 'JSON value')} with no fields."
            self.notes.append(Note(text_of_note))
            self.records = [record for record in self.records if isinstance(record, dict)]

    def _find_records(self, value: Any, depth: int) -> list[Any]:
        """The records in any of the layouts that APIs and data frames write."""
        if depth > limits.MAX_JSON_DEPTH:
            raise too_deep(self._name)
        if not isinstance(value, dict):
            return value if isinstance(value, list) else [value]
        names, rows = value.get("columns"), value.get("data")
        if isinstance(names, list) and isinstance(rows, list) and _all(rows, list):
            return [dict(zip(map(str, names), row, strict=False)) for row in rows]
        tables = {k: v for k, v in value.items() if isinstance(v, list) and v and _all(v, dict)}
        if tables:
            key = max(tables, key=lambda key: len(tables[key]))
            if len(tables) > 1 and not depth:
                key = find_name("list", self._wanted or key, tables)
                self.sheet, self.sheets = key, tuple(tables)
                self.notes += [] if self._wanted else other_tables(key, tables, needs_review=False)
            elif len(tables) > 1:
                self.notes.append(Note(f"Read '{key}', the longest of {len(tables)} lists."))
            return tables[key]
        parts = list(value.values())
        if parts and _all(parts, list) and len(set(map(len, parts))) == 1:
            return [dict(zip(value, row, strict=True)) for row in zip(*parts, strict=True)]
        if len(parts) > 1 and _all(parts, dict) and parts[0].keys() & parts[1].keys():
            if all(key.isdecimal() for key in parts[0]):
                return [{k: column.get(row) for k, column in value.items()} for row in parts[0]]
            return [{"key": key, **record} for key, record in value.items()]
        inner = (self._find_records(part, depth + 1) for part in parts if isinstance(part, dict))
        longest = max(inner, key=len, default=[])
        return longest if len(longest) > 1 else [value]


def _all(values: list[Any], kind: type) -> bool:
    return all(isinstance(value, kind) for value in values)


class _Parser:
    """Parses JSON a record at a time: one call for a whole file would freeze the window."""

    def __init__(self, text: str, monitor: Monitor) -> None:
        self._text, self._monitor = text, monitor
        self._at = 0
        self._decode = json.JSONDecoder(strict=False).raw_decode

    def values(self) -> list[Any]:
        found: list[Any] = []
        while self._peek():
            found.append(self._value(0 if found else 2))
        return found

    def _peek(self) -> str:
        if match := _SPACE.match(self._text, self._at):
            self._at = match.end()
        return self._text[self._at : self._at + 1]

    def _take(self, expected: str) -> None:
        if self._peek() != expected:
            raise json.JSONDecodeError(f"Expecting '{expected}'", self._text, self._at)
        self._at += 1

    def _value(self, levels: int) -> Any:
        """The next value; the outer `levels` of it are walked here, the rest in one call."""
        opening = self._peek()
        if not levels or opening not in ("[", "{"):
            self._monitor.progress(self._at / len(self._text))
            value, self._at = self._decode(self._text, self._at)
            return value
        self._at += 1
        closing = "]" if opening == "[" else "}"
        keys, members = [], []
        while self._peek() != closing:
            if opening == "{":
                keys.append(str(self._value(0)))
                self._take(":")
            members.append(self._value(levels - 1 if opening == "{" else 0))
            if self._peek() != closing:
                self._take(",")
        self._at += 1
        return members if opening == "[" else dict(zip(keys, members, strict=True))
