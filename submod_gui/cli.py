"""The `submod` command."""

import argparse
import dataclasses
import io
import itertools
import json
import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, TextIO

from submod_gui import __version__, plugin_loading
from submod_gui.data import Catalogue, MissingColumn, Note, counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study import wording
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.columns import is_same_name
from submod_gui.study.files.formats import (
    LISTS,
    NEAREST,
    SCORES,
    ExportData,
    ExportFormat,
    format_or_csv,
)
from submod_gui.study.files.project import Project, load_project
from submod_gui.study.files.record import result_record
from submod_gui.study.files.renaming import LostColumn, require_columns
from submod_gui.study.files.reopening import reopened
from submod_gui.study.files.targets import refuse_to_overwrite, refuse_to_share
from submod_gui.study.files.writing import is_standard_output, write_atomically
from submod_gui.study.graphs import as_graph_if_edges
from submod_gui.study.memory import memory_explained
from submod_gui.study.question import Question
from submod_gui.study.recipe import Reading, Recipe
from submod_gui.study.research.running import Entry, RecipeRun, run_recipe
from submod_gui.study.research.scoreboard import scoreboard
from submod_gui.study.results.answer import checked_saved_list
from submod_gui.study.results.programme import Programme

_EXPORTS = {
    "out": ("the lists", LISTS),
    "scores": ("the scores", SCORES),
    "nearest": ("each row with its most similar pick", NEAREST),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="submod", description="Pick a list that is good and varied from a table."
    )
    parser.add_argument("--version", action="version", version=f"Submod {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run a recipe or a project")
    run.add_argument("recipe", type=Path, metavar="RECIPE")
    for flag, (what, formats) in _EXPORTS.items():
        meaning = f"export {what} as {wording.joined([*formats], 'or')}"
        run.add_argument(f"--{flag}", type=Path, metavar="FILE", help=meaning)
    run.add_argument("--bound", action="store_true", help="work out an upper bound on the optimum")
    run.add_argument("--saved", action="store_true", help="give the list saved in a project")
    run.add_argument(
        "--plugin", type=Path, action="append", default=[], metavar="FILE", help="import it first"
    )
    run.add_argument(
        "--rename",
        nargs=2,
        action="append",
        default=[],
        metavar=("OLD", "NEW"),
        help="use the column NEW where the table has lost OLD; '' for none",
    )
    run.set_defaults(command=_run)

    inspect = commands.add_parser("inspect", help="show how a table is read")
    inspect.add_argument("table", metavar="TABLE")
    inspect.add_argument("--encoding", help="such as utf-8 or cp1252")
    inspect.add_argument("--separator", help="the text between fields")
    inspect.add_argument("--header-row", type=int, metavar="N", help="its line; 0 for no header")
    inspect.add_argument("--decimal", choices=(".", ","), help="the decimal mark")
    inspect.add_argument("--sheet", help="a workbook's sheet, or a file in a zip")
    inspect.add_argument(
        "--as-is", action="store_true", help="list the file's own rows: no reshaping, and no graph"
    )
    inspect.set_defaults(command=_inspect)

    for command in (run, inspect):
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        with memory_explained():
            options.command(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"submod: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `submod run … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


@contextmanager
def _progress_bar() -> Iterator[Monitor]:
    if not sys.stderr.isatty():
        yield Monitor()
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False) as bar:

        def show(fraction: float, text: str) -> None:
            bar.n = fraction
            bar.set_description_str(_printable(text))

        yield Monitor(show)


def _run(options: argparse.Namespace) -> None:
    with redirect_stdout(sys.stderr):  # what a plug-in prints is no part of the output
        outcome = _outcome(options)
    catalogue, recipe, entries = outcome.catalogue, outcome.recipe, outcome.entries
    outputs = _outputs(options, recipe)
    for place, (path, form, warning) in enumerate(outputs):
        for written, *_ in outputs[:place]:  # where case does not count, it shows only now
            refuse_to_share(path, written)
        write_atomically(path, form.write(outcome))
        if warning:
            print(f"submod: warning: {_printable(warning)}", file=sys.stderr)

    if options.json:
        results = [result_record(catalogue, recipe, entry) for entry in entries]
        notes = [note.text for note in outcome.notes] + [text for *_, text in outputs if text]
        _print_json({"results": results, "notes": notes})
    elif any(is_standard_output(path) for path, *_ in outputs):
        _print_notes(outcome.notes, sys.stderr)
    else:
        for entry in () if recipe.sweep or recipe.resample else entries:
            _print_list(catalogue, recipe, entry)
        _print_scores(entries)
        _print_notes(outcome.notes, sys.stdout)


def _outcome(options: argparse.Namespace) -> ExportData:
    plugin_loading.load_installed()
    for path in options.plugin:
        plugin_loading.load(path)
    project = load_project(options.recipe)
    _outputs(options, project.recipe)
    with _progress_bar() as monitor:
        project, dataset = _opened(project, dict(options.rename), monitor.part(0, 0.1))
        recipe = project.recipe.changed(bound=True) if options.bound else project.recipe
        if options.saved:
            run = _saved_run(project, dataset, options.bound, monitor.part(0.1, 1))
        else:
            run = run_recipe(dataset, recipe, monitor.part(0.1, 1))
    notes = [*map(Note, plugin_loading.faults), *project.notes, *run.notes]
    notes += [Note(project.new_guess.text)] if project.new_guess else []
    lists = [set(entry.result.items) for entry in run.entries]
    is_series = run.recipe.sweep or run.recipe.resample
    if (
        project.chosen
        and not (is_series or options.saved)
        and set(project.chosen.items) not in lists
    ):
        notes.append(Note("The list saved in this project is another one. --saved gives it."))
    return ExportData(dataset.catalogue, run.recipe, run.entries, notes, dataset)


def _opened(project: Project, renames: dict[str, str], monitor: Monitor) -> tuple[Project, Dataset]:
    try:
        project, dataset = reopened(project, monitor)
        if project.saved or renames:
            require_columns(project, dataset.catalogue)
    except MissingColumn as missing:
        lost = LostColumn(project, missing)
        for old in renames:
            if is_same_name(old, missing.name):
                return _opened(lost.replaced_by(renames.pop(old) or None), renames, monitor)
        if not (project.saved and lost.can_be_replaced):
            raise
        flag = shlex.join(["--rename", missing.name, lost.candidates[0]])
        cure = f"Say which column is meant, as in {flag}, or open the project in submod-gui."
        raise InputError(_printable(f"{lost.text} {cure}")) from None
    return project.matched_to(dataset.catalogue), dataset


def _outputs(options: argparse.Namespace, recipe: Recipe) -> list[tuple[Path, ExportFormat, str]]:
    """Each file to write, its format and any warning. One that would lose something is refused."""
    given = vars(options)
    asked = [(given[flag], formats) for flag, (_, formats) in _EXPORTS.items() if given[flag]]
    for path, _ in asked:
        refuse_to_overwrite(path, recipe, [options.recipe, *options.plugin])
    for (one, _), (other, _) in itertools.combinations(asked, 2):
        refuse_to_share(one, other)
    return [(path, *format_or_csv(path, formats)) for path, formats in asked]


def _saved_run(project: Project, dataset: Dataset, bound: bool, monitor: Monitor) -> RecipeRun:
    saved = project.chosen or project.near
    if saved is None or not (saved.items or project.chosen):
        cause = (
            "its table has changed, and has none of its items" if saved else "none was saved in it"
        )
        raise InputError(f"The file gives no saved list: {cause}. Run it without --saved.")
    recipe = project.recipe.changed(sweep=None, resample=None)
    question = Question(dataset, recipe, monitor.part(0, 0.3))
    rest = monitor.part(0.3, 1)
    result, notes = checked_saved_list(question, saved, project.scored_on, rest)
    if bound and result.upper_bound is None:
        result = question.bounded([result], rest)[0]
    return RecipeRun(recipe, (Entry(recipe.chosen.name, 0, result),), tuple(notes))


def _inspect(options: argparse.Namespace) -> None:
    reading = {key: flag for key, flag in vars(options).items() if key in Reading.model_fields}
    reading |= {"steps": []} if options.as_is else {}
    with _progress_bar() as monitor:
        recipe = Recipe.on(
            options.table, reading=reading, **({"graph": False} if options.as_is else {})
        )
        dataset = Dataset(recipe, monitor)
        catalogue = (as_graph_if_edges(recipe, dataset) or dataset).catalogue
    roles = dataclasses.asdict(catalogue.roles)
    used = dataclasses.asdict(catalogue.table.reading)
    features = [dataclasses.asdict(block) for block in catalogue.default_features]
    if options.json:
        notes = [note.text for note in catalogue.notes]
        items = [catalogue.item(row) for row in range(catalogue.size)]
        found = {"columns": roles, "reading": used, "features": features}
        _print_json({"rows": catalogue.size, **found, "notes": notes, "items": items})
        return
    print(f"{_printable(catalogue.table.name)}: {counted(catalogue.size, *catalogue.noun)}\n")
    lines = [[name, repr(value)] for name, value in used.items() if value is not None]
    for role, held in roles.items():
        lines.append([role, wording.joined(held) if isinstance(held, tuple) else held or ""])
    lines += [[f"features: {one['kind']}", wording.joined(one["columns"])] for one in features]
    _print_table(["Setting", "Read as"], [[name, value or "none"] for name, value in lines], (0, 1))
    first: list[dict[str, Any]] = [catalogue.item(row) for row in range(min(catalogue.size, 5))]
    rows = [[one["title"], one["year"] or "", ", ".join(one["categories"])] for one in first]
    _print_table(["Title", "Year", "Categories"], rows, (0, 2))
    _print_notes(catalogue.notes, sys.stdout)


def _print_json(content: object) -> None:
    print(json.dumps(content, allow_nan=False))


def _print_list(catalogue: Catalogue, recipe: Recipe, entry: Entry) -> None:
    result, rows = entry.result, []
    chance = wording.beside_chance(result.baseline, result.upper_bound)
    proof = wording.certificate(result) + chance or wording.promise(result)
    print(f"{_printable(entry.label)}. {proof}")
    programme = Programme.of(catalogue, recipe, result)
    gains = dict(zip(result.items, result.gains, strict=True))
    for rank, (part, row) in enumerate(programme.shown, start=1):
        item: dict[str, Any] = catalogue.item(row)
        about = [item["title"], item["year"] or "", ", ".join(item["categories"])]
        rows.append([rank, part, *about, f"{gains[row]:.4f}", programme.notes.get(row, "")])
    _print_table(["#", "Part", "Title", "Year", "Categories", "Gain", "Note"], rows, (1, 2, 4, 6))


def _print_scores(entries: Sequence[Entry]) -> None:
    board = scoreboard(entries)
    header, *rows = ([cell * (cell != "–") for cell in line] for line in board.lines)
    if board.caption:
        print(_printable(board.caption))
    _print_table(header, rows, (0,))


def _printable(text: object) -> str:
    """Text that cannot move the cursor or recolour the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def _print_table(
    header: list[str], rows: Sequence[Sequence[object]], left: tuple[int, ...]
) -> None:
    """Print aligned columns, leaving out those that are empty."""
    columns = []
    for place, name in enumerate(header):
        cells = [_printable(row[place]) for row in rows]
        if any(cells):
            cells = [name, *(cell if len(cell) <= 60 else f"{cell[:59]}…" for cell in cells)]
            width = max(map(len, cells))
            columns.append([c.ljust(width) if place in left else c.rjust(width) for c in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())
    print()


def _print_notes(notes: Sequence[Note], stream: TextIO) -> None:
    for note in notes:
        print(f"{'Check' if note.needs_review else 'Note'}: {_printable(note.text)}", file=stream)


if __name__ == "__main__":
    sys.exit(main())
