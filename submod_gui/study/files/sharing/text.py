"""A page as plain text and as Markdown."""

from collections.abc import Sequence

from submod_gui.study.files.sharing.page import Item, Page, Section
from submod_gui.study.markup import markdown_text


def plain_text(page: Page) -> str:
    """Numbered lines under the parts' names, to paste into a message."""

    def lines(item: Item) -> str:
        named = " – ".join(filter(None, (item.title, item.maker)))
        dated = named if item.year is None else f"{named} ({item.year})"
        timed = f"{item.clock} {dated}".lstrip()
        return f"{item.number}. {timed}\n" + (f"   {item.note}\n" if item.note else "")

    def heading(section: Section) -> str:
        text = " · ".join(filter(None, section.heading))
        return text and f"{text}\n"

    return "\n".join(heading(one) + "".join(map(lines, one.items)) for one in page.sections)


def markdown(pages: Sequence[Page]) -> str:
    """The pages as one Markdown document, in which users' text is never markup."""
    blocks = []
    for page in pages:
        blocks += [f"# {markdown_text(page.title)}", markdown_text(page.summary)]
        for section in page.sections:
            name, when = section.heading
            if name:
                about = " · ".join(filter(None, (when, section.summary * bool(section.name))))
                blocks += [f"## {markdown_text(name)}", markdown_text(about)]
            blocks += map(_item, section.items)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _item(item: Item) -> str:
    title = f"**{markdown_text(item.title)}**"
    heading = f"[{title}]({item.link})" if item.link else title
    heading = f"{item.clock} {heading}".lstrip()
    lines = [
        heading if item.year is None else f"{heading} ({item.year})",
        markdown_text(item.facts),
        markdown_text(item.description),
        f"> {markdown_text(item.note)}" if item.note else "",
    ]
    mark = f"{item.number}. "
    # Two spaces at the end of a line break it.
    return mark + f"  \n{' ' * len(mark)}".join(filter(None, lines))
