"""Which column plays which part: title, year, categories, quality, votes and series."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import partial
from statistics import fmean

from submod_gui.data.headings import means_only, stem, words
from submod_gui.data.inference.categories import find_categories
from submod_gui.data.inference.profile import Kind, Profile, best_column, profiles_of
from submod_gui.data.inference.ratings import (
    audience_score,
    likely_quality_score,
    quality_score,
    votes_score,
)
from submod_gui.data.table import Table, find_name
from submod_gui.data.values.years import are_dated, share_with_year, year_of
from submod_gui.errors import InputError, unknown

Profiles = Mapping[str, Profile]

_ITEMS = frozenset({"film", "book", "game", "song"})
_TITLE_WORDS = _ITEMS | {"title", "name", "thing"}
_SERIES_WORDS = frozenset(
    {"series", "serie", "franchise", "saga", "collection", "cycle", "reihe", "reeks", "серия"}
)
NAMED_ITEMS = 2
_FULL = 0.95
_EARLIEST_LOG = 2000
# Only a heading such as Name lifts a column's score above this.
_NAMED_TITLE = 4.5


@dataclass(frozen=True)
class Roles:
    """The columns that play each part. The title column as `year` means "inside the title"."""

    title: str | None
    year: str | None
    categories: tuple[str, ...]
    quality: str | None
    votes: str | None
    series: str | None = None

    @property
    def used(self) -> set[str | None]:
        """The columns that have no further use. A series column may also describe its items."""
        return {self.title, self.year, self.quality, self.votes, *self.categories}


def choose_roles(
    profiles: Profiles,
    overrides: Mapping[str, object],
    known: Mapping[str, object],
    set_aside: Collection[str] = (),
) -> Roles:
    """Detect the roles that neither the user's `overrides` nor what is already `known` settles.

    No role but the series is detected in the columns that are `set_aside`.
    """
    given = {role: _named(role, value, profiles) for role, value in overrides.items()}
    given = _still_valid(known, given, profiles) | given
    taken = {name for role, names in given.items() if role != "series" for name in names}

    def free() -> list[Profile]:
        return [
            profile
            for name, profile in profiles.items()
            if name not in taken and name not in set_aside
        ]

    def settle(role: str, score: Callable[[Profile], float]) -> str | None:
        if role in given:
            return next(iter(given[role]), None)
        name = best_column(free(), score)
        taken.update([name] if name else [])
        return name

    if "title" not in given:
        taken -= set(given.get("year", ()))
    title = settle("title", partial(_full_title_score, free()))
    if title is None and "title" not in given:
        title = settle("title", partial(_repeated_title_score, free()))
    year = settle("year", _year_score)
    dated_titles = title is not None and are_dated(profiles[title].sample)
    if "year" not in given and dated_titles and (year is None or _year_score(profiles[year]) < 2):
        year = title
    quality = settle("quality", quality_score)
    if "quality" not in given and title is None and quality and not profiles[quality].meanings:
        taken.remove(quality)  # among nameless measurements, one that is from 0 to 10 says nothing
        quality = None
    if quality is None and title and not profiles[title].meanings:
        quality = settle("quality", likely_quality_score)  # the headings are in unknown words
    rating = profiles[quality] if quality else None
    votes = settle("votes", lambda profile: votes_score(profile, rating))
    if quality is None and "quality" not in given:
        quality = settle("quality", audience_score)
    categories = given["categories"] if "categories" in given else find_categories(free())
    # With no genres, the series may be the categories too.
    series = best_column((p for p in profiles.values() if p.name != title), _series_score)
    series = next(iter(given["series"]), None) if "series" in given else series
    return Roles(title, year, categories, quality, votes, series)


def _still_valid(
    known: Mapping[str, object], given: Mapping[str, tuple[str, ...]], profiles: Profiles
) -> dict[str, tuple[str, ...]]:
    """The `known` roles whose columns are still there, and have not been given another role."""
    claimed = {name for role, names in given.items() if role != "series" for name in names}
    valid = {}
    for role, value in known.items():
        with suppress(InputError):
            valid[role] = _named(role, value, profiles)
    if valid.get("year") and valid.get("year") == valid.get("title"):  # the year inside the title
        claimed -= set(given.get("title", ()))
        if given.get("title", valid["title"]) != valid["title"]:
            del valid["year"]
    if "quality" in given and given["quality"] != valid.get("quality"):
        valid.pop("votes", None)  # they backed another rating
    return {role: names for role, names in valid.items() if claimed.isdisjoint(names)}


def item_rank(table: Table) -> int:
    """How plainly a table is one of items: 0 with no titles, up to `NAMED_ITEMS`."""
    profiles = profiles_of(table)
    title = max(profiles, key=_title_score)
    if _title_score(title) < 1 or title.distinct < 0.5:
        return 0
    is_of_people = any(
        (p.is_id or p.kind is Kind.WORDS) and "user" in p.meanings and "text" not in p.meanings
        for p in profiles
    )
    return NAMED_ITEMS if title.meanings & _TITLE_WORDS and not is_of_people else 1


def _named(role: str, value: object, profiles: Profiles) -> tuple[str, ...]:
    known = [field.name for field in fields(Roles)]
    if role not in known:
        raise unknown("role", role, known)
    if value is None:
        return ()
    names = list(value) if isinstance(value, list | tuple) else [value]
    if len(names) > 1 and role != "categories":
        raise InputError(f"The {role} is one column, not {len(names)}.")
    return tuple(dict.fromkeys(find_name("column", name, profiles, role) for name in names))


def _title_score(profile: Profile) -> float:
    hints, name = profile.meanings, profile.name
    if profile.kind is Kind.EMPTY:
        return 1.0 * (means_only(name, "title") or means_only(name, "name"))
    if means_only(name, "title") or means_only(name, "name"):
        return 4 + 3 * profile.distinct * profile.filled + means_only(name, "title")
    if profile.kind not in (Kind.WORDS, Kind.PROSE):
        return 1.0 if hints & {"title", "name"} and not profile.is_key else 0.0
    if profile.is_id:
        return 0.1
    if hints & {"genre", "tags"} or ("people" in hints and stem(name) is not None):
        return 0.0
    score = 2.5 * profile.distinct * profile.filled
    if hints & {"people", "category", "kind", "user", "text", "remark", "other"}:
        score -= 1.0
    elif hints & {"title", "name"}:
        score += 3.0 + 0.5 * ("title" in hints) + 0.5 * bool(hints & _ITEMS)
    elif hints & (_ITEMS | {"thing"}):
        score += 2.5 if hints & _ITEMS else 1.5
    score -= 0.4 * bool({"original", "sort", "alternative", "album", "file"} & set(words(name)))
    score += share_with_year(profile.sample[:40])
    lists = fmean(cell[0] in "[{" or "|" in cell for cell in profile.sample)
    score -= 1.5 * lists + 1.2 * (profile.kind is Kind.PROSE)
    named = hints & {"title", "name"}
    return score if profile.distinct > 0.5 or named else 0.0


def _full_title_score(profiles: Sequence[Profile], profile: Profile) -> float:
    """The score, less what a column loses for being blank where a rival has a title."""
    score = _title_score(profile)
    if score <= 0 or profile.filled > _FULL:
        return score
    for other in profiles:
        if other.filled > profile.filled + 1 - _FULL and other.distinct > 0.5:
            agrees = len(set(other.sample) & set(profile.sample)) > len(profile.sample) / 4
            rival = _title_score(other)
            if rival > _NAMED_TITLE or (rival > 2 and (agrees or profile.filled < 0.6)):
                score = min(score, rival - 0.1)
    return score


def _repeated_title_score(profiles: Sequence[Profile], profile: Profile) -> float:
    """Where no text is distinct, as on a menu of sizes, the text that varies most is the name."""
    if profile.kind is not Kind.WORDS or profile.is_key or profile.is_status:
        return 0.0
    if profile.meanings - _TITLE_WORDS - {"kind"} or profile.label_spread()[2] > 1.2:
        return 0.0
    count = len(set(profile.sample))
    if profile.meanings & _TITLE_WORDS:
        return count * (count > 1) * (2 if len(words(profile.name)) == 1 else 1)
    # A table's only text column, or one with few values, is a category and not a title.
    has_other = any(other.kind is Kind.WORDS and other is not profile for other in profiles)
    return count * (has_other and count > 4 and profile.distinct > 0.08)


def _series_score(profile: Profile) -> float:
    """Text under a heading such as Series or Franchise, and not Series type or Series number."""
    parts = set(words(profile.name)) - {"name", "title", "belongs", "to", "film", "movie", "book"}
    is_named = len(parts) == 1 and parts <= _SERIES_WORDS
    return float(is_named and profile.kind is Kind.WORDS and not profile.is_key)


def _year_score(profile: Profile) -> float:
    hints = profile.meanings
    if profile.is_key:
        return 0.0
    if profile.kind is Kind.NUMBER:
        if means_only(profile.name, "year") and any(year_of(cell) > 0 for cell in profile.sample):
            return 2.0
        years = [n for n in profile.numbers if n.is_integer() and 1850 <= n <= 2060]
        return 1.5 * (not hints - {"vector"} and len(years) > 0.9 * len(profile.numbers))
    if profile.kind is not Kind.DATE or ("diary" in hints and "release" not in hints):
        return 0.0
    if not hints & {"year", "release"}:  # less than a column of real years scores
        return 0.0 if _is_log(profile) else 1 + 0.4 * profile.filled
    named = 3 * ("year" in hints) + 2 * ("release" in hints) + 2 * means_only(profile.name, "year")
    return 1 + named + 0.9 * profile.filled


def _is_log(profile: Profile) -> bool:
    """Whether dates say when each row was entered: recent, and close, in order or timed."""
    years = profile.numbers
    if not years or min(years) < _EARLIEST_LOG:
        return False
    is_ordered = len(years) > 4 and sorted(years) in (years, years[::-1])
    is_timed = len({cell.partition(":")[2] for cell in profile.sample}) > 2
    return max(years) - min(years) <= 2 or is_ordered or is_timed
