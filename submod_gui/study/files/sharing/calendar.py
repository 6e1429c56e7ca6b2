"""A dated list as an iCalendar file (RFC 5545), with an event for each item."""

import datetime as dt
import unicodedata
import uuid
from collections.abc import Sequence
from typing import TYPE_CHECKING

from submod_gui.errors import InputError
from submod_gui.study.files.sharing.page import Item, Page, Section
from submod_gui.study.results.schedule import Slot

if TYPE_CHECKING:
    import icalendar

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_URL, "submod:calendar")
_REMEDY = "Use List › Dates and times in the window, or 'parts.starts' in a recipe."


def calendar(pages: Sequence[Page]) -> bytes:
    """The pages' items as events.

    Times are "floating": they have no time zone, so 19:30 is 19:30 wherever the file is opened.
    An item whose start is unknown becomes an all-day event.

    Raises
    ------
    InputError
        If an item has no date.
    """
    import icalendar

    made = icalendar.Calendar()
    made.add("version", "2.0")
    made.add("prodid", "-//Submod//Submod//EN")
    for number, page in enumerate(pages):
        for section in page.sections:
            for item in section.items:
                if item.slot is None:
                    is_dated = any(one.when for one in page.sections)
                    what = section.name if is_dated else "this list"
                    raise InputError(f"A calendar needs dates, and {what} has none. {_REMEDY}")
                event = _event(page, section, item, item.slot)
                # A second import of the same list then updates its events, and adds no copies.
                identity = (number, page.title, section.name, str(item.slot.day), item.row)
                event.add("uid", str(uuid.uuid5(_NAMESPACE, ascii(identity))))
                made.add_component(event)
    return bytes(made.to_ical())


def _event(page: Page, section: Section, item: Item, slot: Slot) -> "icalendar.Event":
    import icalendar

    event = icalendar.Event()
    event.add("dtstamp", dt.datetime.now(dt.UTC))
    event.add("summary", _text(item.title_as_typed))
    event.add("dtstart", slot.start or slot.day)
    if end := slot.end if slot.start else slot.day + dt.timedelta(days=1):
        event.add("dtend", end)
    facts = " · ".join(filter(None, (str(item.year or ""), item.facts)))
    source = " · ".join(filter(None, (page.title, section.name)))
    lines = filter(None, (item.note, facts, item.description, source))
    event.add("description", _text("\n".join(lines)))
    if item.link:
        event.add("url", item.link)
    return event


def _text(text: str) -> str:
    """Text with its line breaks, but without the control characters that the format forbids."""
    # icalendar takes a backslash and an N for a line break, so an invisible mark parts them.
    lines = "\n".join(text.splitlines()).replace("\\N", "\\\N{WORD JOINER}N")
    return "".join(
        " " if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in lines
    )
