"""Reading flat XML: a run of like elements, whose attributes and children are the columns."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from submod_gui.data import limits
from submod_gui.data.column import checked
from submod_gui.data.formats.base import File, Format, other_tables
from submod_gui.data.formats.encodings import Text, decode
from submod_gui.data.formats.layout.nested import flattened, too_deep
from submod_gui.data.table import Table, find_name
from submod_gui.errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|[\w:.-]+(?:\s[^<>]*)?>\s*<\w)")
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
# These hold pages, pictures or grids, which would come out as nonsense.
_NOT_RECORDS = frozenset({"html", "svg", "plist", "Workbook", "document"})
_CHUNK = 1 << 20


def _read(file: File) -> Table:
    text = _text(file)
    root = _parsed(file, text)
    if _tag(root.tag) in _NOT_RECORDS or not (runs := _runs(root)):
        raise InputError(f"'{file.name}' is XML, but not a list of records. Save the table as CSV.")
    key = find_name("element", file.options.sheet or max(runs, key=lambda k: len(runs[k])), runs)
    records = [_record(element, file.name) for element in checked(runs[key], file.monitor)]
    records = [record if isinstance(record, dict) else {key: record} for record in records]
    sheets = tuple(tag for tag in runs if len(runs[tag]) > 1 or tag == key)
    notes = [] if file.options.sheet else other_tables(key, sheets, needs_review=False)
    table = flattened(records, file.name, None, file.monitor.part(0.5, 1))
    table = table.read_with((*text.notes, *notes), encoding=text.encoding, sheet=key)
    return replace(table, sheets=sheets)


def _text(file: File) -> Text:
    """In the declared encoding, unless the file was saved again in another."""
    declared = _DECLARED.match(file.data)
    if declared and file.text.notes and not file.options.encoding:
        with suppress(InputError):
            return decode(file.data, declared[1].decode(), file.name, file.monitor)
    return file.text


def _parsed(file: File, text: Text) -> "Element":
    from xml.etree.ElementTree import ParseError, TreeBuilder, XMLParser

    class Builder(TreeBuilder):
        def doctype(self, *_: object) -> None:
            # A few nested entities can stand for gigabytes.
            if "<!ENTITY" in text.open().read():
                raise InputError(f"'{file.name}' defines XML entities, which are not read.")

    parser, stream, done = XMLParser(target=Builder()), text.open(), 0
    try:
        while chunk := stream.read(_CHUNK):
            file.monitor.progress(0.4 * done / len(file.data))
            parser.feed(chunk if done else chunk.lstrip())
            done += len(chunk)
        root: Element = parser.close()
    except ParseError as error:
        raise InputError(f"'{file.name}' is not valid XML: {error}.") from None
    return root


def _tag(name: str) -> str:
    return name.rpartition("}")[2]


def _runs(root: "Element") -> dict[str, list["Element"]]:
    """The elements by tag, at the first depth where one with fields is repeated."""
    level = [root]
    lone: dict[str, list[Element]] = {}
    while level := [child for parent in level for child in parent]:
        runs = defaultdict(list)
        for element in level:
            runs[_tag(element.tag)].append(element)
        records = {tag: run for tag, run in runs.items() if len(run[0]) or run[0].attrib}
        longest = max(records.values(), key=len, default=[])
        if len(longest) > 1 and not _only_group(longest):
            return records
        if not records and len(runs) == 1 and len(level) > 1:
            return dict(runs)
        lone = lone or records
    return lone


def _only_group(elements: list["Element"]) -> bool:
    """Whether elements hold nothing but records of one kind, as shelves hold books."""
    inner = [child for element in elements for child in element]
    is_alike = len({child.tag for child in inner}) == 1
    return is_alike and len(inner) > len(elements) and all(len(child) > 1 for child in inner)


def _record(element: "Element", name: str, depth: int = 0) -> Any:
    """Text for a plain element, a list for a run of one tag, and otherwise its fields."""
    if depth > limits.MAX_JSON_DEPTH:
        raise too_deep(name)
    text = (element.text or "").strip()
    if depth and not len(element) and (text or "value" in element.attrib):
        return text or element.attrib["value"]
    children = defaultdict(list)
    for child in element:
        children[_tag(child.tag)].append(_record(child, name, depth + 1))
    if depth and len(children) == 1 and _is_list(element):
        return next(iter(children.values()))
    fields: dict[str, Any] = {_tag(key): value for key, value in element.attrib.items()}
    fields |= {tag: run if len(run) > 1 else run[0] for tag, run in children.items()}
    return fields | {_tag(element.tag): text} if fields and text else fields or text


def _is_list(element: "Element") -> bool:
    """Whether it wraps a run, as `genres` does, even where that run is of one."""
    outer, inner = _tag(element.tag).lower(), _tag(element[0].tag).lower()
    return len(element) > 1 or outer.startswith(inner[:-1]) or inner in ("item", "name", "li")


XML = Format((".xml",), lambda file: bool(_START.match(file.text.open().read(4_096))), _read)
