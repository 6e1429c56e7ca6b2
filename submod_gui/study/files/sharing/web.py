"""A page as one HTML file, which loads nothing and runs nothing."""

from collections.abc import Sequence
from html import escape

from submod_gui.bundled import bundled
from submod_gui.study.files.sharing.page import CREDIT, Item, Page, Section

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def web_page(pages: Sequence[Page]) -> str:
    """The pages as one HTML document, with its style sheet inside it."""
    style = bundled("resources", "page.css").read_text("utf-8")
    lines = [
        "<!DOCTYPE html>",
        "<html>",
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(pages[0].title)}</title>",
        f"<style>\n{style}</style>",
        "</head>",
        "<body>",
        "<main>",
        *map(_page, pages),
        "</main>",
        f"<footer>{CREDIT}</footer>",
        "</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def _text(tag: str, style: str, text: str) -> str:
    """An element of a user's text, which keeps its own direction. Nothing for no text."""
    return f'<{tag} class="{style}" dir="auto">{escape(text)}</{tag}>' if text else ""


def _summary(text: str) -> str:
    """Each phrase is kept whole where a narrow screen breaks the line."""
    phrases = " · ".join(_text("span", "phrase", phrase) for phrase in text.split(" · "))
    return f'<p class="summary">{phrases}</p>'


def _page(page: Page) -> str:
    heading = _text("h1", "name", page.title) + _summary(page.summary)
    sections = "\n".join(map(_section, page.sections))
    style = "split" if len(page.sections) > 1 else "whole"
    return (
        f'<article class="{style}">\n<header>{heading}</header>\n'
        f'<div class="parts">\n{sections}\n</div>\n</article>'
    )


def _section(section: Section) -> str:
    name, when = section.heading
    about = _summary(section.summary) if section.name else ""
    heading = _text("h2", "name", name) + _text("p", "when", when) + about
    header = f"<header>{heading}</header>\n" if name else ""
    items = "\n".join(map(_item, section.items))
    return f"<section>\n{header}<ol>\n{items}\n</ol>\n</section>"


def _item(item: Item) -> str:
    title = _text("span", "title", item.title)
    if item.link:
        title = f'<a href="{escape(item.link)}" rel="noopener noreferrer">{title}</a>'
    year = "" if item.year is None else f' <span class="year">({item.year})</span>'
    clock = item.clock and f'<span class="year">{item.clock}</span> '
    figures = " ".join(_text("span", "figure", figure) for figure in item.figures)
    chips = " ".join(_text("span", "chip", category) for category in item.categories)
    facts = _text("span", "maker", item.maker) + (chips and f' <span class="chips">{chips}</span>')
    parts = [
        f'<span class="number" aria-hidden="true">{item.number}</span>',
        f"<h3>{clock}{title}{year}</h3>",
        f'<p class="facts">{facts}</p>' if facts else "",
        f'<p class="figures">{figures}</p>' if figures else "",
        _text("p", "description", item.description),
        _text("p", "note", item.note),
    ]
    return f'<li value="{item.number}">' + "\n".join(filter(None, parts)) + "</li>"
