import csv
import io
import json
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from python_calamine import CalamineWorkbook

from submod_gui.cli import main
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.formats import ExportData
from submod_gui.study.files.sharing.text import plain_text
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.running import run_recipe

MARKUP = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "[a](javascript:alert(1)) ![b](https://example.org/b.png)",
    "*Batteries* _Not_ `Included` ~~x~~ \\",
    "# 1 &amp; &#35; | <https://example.org>",
    "1. Mai",
    "- - -",
    "七人の侍",
]
LINKS = [
    "https://example.org/a_(b)?c=1&d=2",
    "HTTP://example.org/七",
    'https://example.org/"onclick="x',
    *("https://example.org/3", "https://example.org/4", "https://example.org/5"),
    *("javascript:alert(1)", "file:///films/7"),
]
GREEDY = [{"kind": "greedy"}]


class Read(HTMLParser):
    """What a browser would make of some HTML."""

    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.attributes, self.links = "", set(), set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}
        self.links += [value for name, value in attributes if name == "href"]

    def handle_data(self, data):
        self.text += data


def as_shown(path):
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        text = MarkdownIt("commonmark").enable(["strikethrough", "table"]).render(text)
    return Read(text)


def page_of(table, **keys):
    recipe = Recipe.on(str(table), algorithms=GREEDY, **keys)
    dataset = Dataset(recipe)
    return ExportData(dataset.catalogue, recipe, run_recipe(dataset, recipe).entries).pages()[0]


@pytest.mark.parametrize("name", ["page.html", "page.md"])
def test_users_text_stays_text_and_only_web_links_are_live(
    name, films, recipe_file, run_json, tmp_path
):
    with films.open("w", encoding="utf-8", newline="") as file:
        rows = [
            [text, text, f"Kind {n % 2}", link]
            for n, (text, link) in enumerate(zip(MARKUP, LINKS, strict=True))
        ]
        csv.writer(file).writerows([["Title", "Author", "Genres", "URL"], *rows])
    parts, notes = {"count": 8, "names": MARKUP}, dict(enumerate(MARKUP))
    path = recipe_file(title=" ".join(MARKUP), parts=parts, notes=notes, algorithms=GREEDY)
    run_json(path, "--out", tmp_path / name)
    page = as_shown(tmp_path / name)
    for text in MARKUP:  # in the title, and as a part, an item, its author and its note
        assert page.text.count(text) == 5 + (name == "page.html"), text
    assert not page.tags & {"script", "img", "link", "iframe", "em", "code", "hr", "s"}
    assert not page.attributes & {"src", "onerror", "onclick"}
    assert sorted(page.links) == [
        "HTTP://example.org/%E4%B8%83",
        "https://example.org/%22onclick=%22x",
        *LINKS[3:6],
        "https://example.org/a_%28b%29?c=1&d=2",
    ]


def test_every_export_follows_the_order_and_names_the_parts(recipe_file, tmp_path, capsys):
    two = [{"kind": "size", "max": 2}]
    rows = [5, 9, 30, 2]
    keys = {
        "title": "Spring",
        "constraints": [{"kind": "pinned", "rows": sorted(rows)}],
        "parts": {"count": 2, "names": ["Friday"], "constraints": two, "held": {5: 0, 9: 0}},
        "order": {"rows": [9, 30, 5, 2]},
        "notes": {30: "Guest speaker"},
        "algorithms": GREEDY,
    }
    path = recipe_file(**keys)
    wanted = ["Friday", "Film 9 é", "Film 5 é", "Part 2", "Film 30 é", "Guest speaker", "Film 2 é"]
    texts = [plain_text(page_of(tmp_path / "films.csv", **{k: keys[k] for k in [*keys][:-1]}))]
    for name in ("a.csv", "a.html", "a.md", "a.xlsx", "a.json"):
        assert main(["run", str(path), "--out", str(tmp_path / name)]) == 0
    texts += [(tmp_path / name).read_text("utf-8") for name in ("a.csv", "a.html", "a.md")]
    with CalamineWorkbook.from_path(tmp_path / "a.xlsx") as workbook:
        texts += [str(workbook.get_sheet_by_index(0).to_python()), capsys.readouterr().out]
    for text in texts:
        assert sorted(wanted, key=text.index) == wanted

    shared = json.loads((tmp_path / "a.json").read_text("utf-8"))
    (result,) = shared["results"]
    assert (shared["title"], result["order"]) == ("Spring", [9, 5, 30, 2])
    assert [(item["row"], item["part"], item["note"]) for item in result["items"]] == [
        *((9, "Friday", None), (5, "Friday", None)),
        *((30, "Part 2", "Guest speaker"), (2, "Part 2", None)),
    ]
    lines = csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig")))
    gains = dict(zip(result["titles"], result["gains"], strict=True))
    assert {line["Title"]: float(line["Gain"]) for line in lines} == pytest.approx(gains)


def test_an_item_says_what_the_table_knows_as_people_read_it(films):
    plot = "The crew of a towing ship answers a call from a moon that nobody has charted. " * 9
    films.write_text(
        "Title,Director,Genres,Runtime,Rating,Price,Gross,Overview,IMDb ID\n"
        f"Alien (1979),Ridley Scott,Horror|Sci-Fi,117,8.466666667,2.5e+06,5,{plot},tt0078748\n"
        f"Fargo (1996),,Crime,,8,3,6,Snow. {plot},tt0116282\n"
    )
    page = page_of(films, constraints=[{"kind": "budget", "column": "price", "limit": 1e7}])
    alien, fargo = sorted(page.sections[0].items, key=lambda item: item.row)
    assert (alien.title, alien.year, alien.maker) == ("Alien", 1979, "Ridley Scott")
    assert alien.categories == ("Horror", "Sci-Fi")
    assert alien.figures == ("1 h 57 min", "★ 8.47", "Price 2,500,000")
    assert alien.link == "https://www.imdb.com/title/tt0078748/"
    assert len(alien.description) <= 240 and plot.startswith(alien.description[:-1] + " ")
    assert (fargo.maker, fargo.figures) == ("", ("★ 8.0", "Price 3"))


def test_several_lists_on_one_page_say_which_is_which(recipe_file, run_json, tmp_path):
    sweep = {"path": "constraints.0.max", "values": [0, 2]}
    run_json(recipe_file(algorithms=GREEDY, sweep=sweep), "--out", tmp_path / "a.html")
    text = as_shown(tmp_path / "a.html").text
    assert "Greedy at 0 · 0 films" in text and "Greedy at 2 · 2 films" in text
