"""Fitting the recommender and reading people's files, once for each open table."""

from functools import partial

from submod_gui.data import Catalogue, Note, counted, matching_rows
from submod_gui.data.notes import listed
from submod_gui.data.taste.content_similarity import ContentSimilarity
from submod_gui.data.taste.ease import EaseModel
from submod_gui.data.taste.label_index import telling_columns
from submod_gui.data.taste.opinions import Export, Opinion, opinion_of, read_export
from submod_gui.data.taste.recommender import Recommender
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.taste import Person

_QUICK_ROWS, _QUICK_RATINGS = 25_000, 500_000
_WATCHED = "watched.csv"  # in a Letterboxd archive, beside the ratings
_WORTH_ONE_MARK = 15
"""A thumb counts for a fifteenth of a long export at least, so that the list still follows it."""


def taste_model(dataset: Dataset, recipe: Recipe, monitor: Monitor) -> Recommender:
    """The table's recommender, for the features that the recipe compares items by."""
    catalogue, blocks = dataset.catalogue, dataset.features(recipe)
    similarity = partial(dataset.similarity, recipe, 1.0, monitor.part(0.8, 1))
    given = similarity() if recipe.matrix else None  # its file may have changed

    def fit() -> EaseModel | None:
        crowd = catalogue.table.crowd
        return EaseModel(crowd, monitor.part(0, 0.8)) if crowd else None

    def make() -> Recommender:
        ease = dataset.kept(EaseModel, fit)
        features = similarity() if blocks else given
        columns = telling_columns(catalogue)
        if recipe.features is not None:  # the user has said what makes items alike
            columns = [c for b in blocks if b.kind == "tags" and b.weight for c in b.columns]
        rest = monitor.part(1, 1)
        return Recommender(
            catalogue, ContentSimilarity(catalogue, features, columns, rest), ease, rest
        )

    return dataset.kept((Recommender, recipe.features, given), make)


def warm_up(dataset: Dataset, recipe: Recipe, monitor: Monitor) -> None:
    """Learn ahead of the first like, unless that is long enough to need progress and Stop."""
    crowd = dataset.catalogue.table.crowd
    if dataset.catalogue.size <= _QUICK_ROWS and (
        crowd is None or len(crowd.ratings().users) <= _QUICK_RATINGS
    ):
        taste_model(dataset, recipe, monitor)


def export_of(dataset: Dataset, person: Person, monitor: Monitor) -> Export | None:
    """The person's own file, matched to the table. None if they have none."""
    if (path := person.ratings) is None:
        return None
    catalogue = dataset.catalogue
    try:
        table = dataset.other(path, monitor, ("ratings.csv",), person.reading, person.columns)
    except InputError as error:
        raise InputError(f"The ratings of {person.name}: {error}") from None

    def read() -> Export:
        lent = catalogue.table.crowd.lender if catalogue.table.crowd else None
        lender = dataset.kept("lender", lambda: Catalogue(lent, None, monitor)) if lent else None
        export = read_export(table, catalogue, lender, monitor, person.columns.as_json())
        if _WATCHED not in table.table.sheets or table.table.reading.sheet == _WATCHED:
            return export
        try:
            watched = matching_rows(catalogue, dataset.other(path, monitor, (_WATCHED,)), monitor)
        except InputError:  # it is empty, and the ratings are still good
            return export
        rated = {row for one in export.opinions for row in one.rows}
        seen = (opinion_of(catalogue, (row,), 0) for row in watched.tolist() if row not in rated)
        return export._replace(also_seen=tuple(seen))

    return dataset.kept((Export, table), read)


def opinions_of(person: Person, export: Export | None, context: RuleContext) -> list[Opinion]:
    """The person's opinions: those of their own file, overruled by the rows that they marked."""
    marks = dict.fromkeys(context.rows(person.likes), 1)
    marks |= dict.fromkeys(context.rows(person.dislikes), -1)
    from_file = (*export.opinions, *export.also_seen) if export else ()
    given = [one for one in from_file if not marks.keys() & one.rows]
    told = marks.keys() | {row for one in given for row in one.rows}
    marks |= {row: 0 for row in context.rows(person.seen) if row not in told}
    strength = max(1.0, sum(max(o.weight, 0) for o in given) / _WORTH_ONE_MARK)
    return given + [
        opinion_of(context.catalogue, (row,), sign * strength) for row, sign in marks.items()
    ]


def export_notes(export: Export, catalogue: Catalogue) -> list[Note]:
    """What to tell the user about how a person's file was matched."""
    name, found, misses = export.name, len(export.opinions), export.misses
    if not found and not misses and export.episodes:
        return [Note(f"Nothing in '{name}' matches: it holds only episodes.", needs_review=True)]
    if not found and not misses:
        return [Note(f"'{name}' has no score under '{export.column}'.", needs_review=True)]
    missed = listed([f"“{title}”" for title in misses])
    if not found:
        return [
            Note(f"Nothing in '{name}' matches this table. It has {missed}.", needs_review=True)
        ]
    basis = f"scored by '{export.column}'" if export.column else "all taken as likes"
    text = f"Found {found:,} of the {counted(found + len(misses), *catalogue.noun)} in '{name}'"
    rows = tuple(sorted(row for one in export.opinions for row in one.rows))
    return [Note(f"{text}, {basis}." + f" Not found: {missed}." * bool(misses), rows)]
