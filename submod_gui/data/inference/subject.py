"""What the items of a table are called, and the columns that say who made them and the like."""

import re
from collections.abc import Callable, Iterable, Sequence
from statistics import median

from submod_gui.data.headings import FILM_GENRES, meanings, words
from submod_gui.data.inference.profile import Kind, Profile
from submod_gui.data.inference.roles import Profiles, Roles
from submod_gui.data.text import fold
from submod_gui.data.values.labels import label_key

_NOT_A_DURATION = frozenset({"signature", "stamp", "zone", "pages", "first", "full", "part"})
_PICTURE = re.compile(r"poster|image|thumb|cover|preview|\.(?:jpe?g|png|gif|webp)")
_TIMED = frozenset({"min", "mins", "minutes", "ms", "seconds", "film", "movie", "track"})
_ONE_STAGE = frozenset({"prep", "cook", "max", "start", "end"})


def _first(profiles: Profiles, roles: Roles, fits: Callable[[Profile], object]) -> str | None:
    """The first column of text, apart from the title and keys, that fits."""
    texts = (p for p in profiles.values() if p.kind in (Kind.WORDS, Kind.PROSE) and not p.is_key)
    return next((p.name for p in texts if p.name != roles.title and fits(p)), None)


def maker_column(profiles: Profiles, roles: Roles) -> str | None:
    """The artist or author, without whom a title alone does not say which work is meant."""
    return _first(profiles, roles, lambda profile: "maker" in profile.meanings)


def creator_column(profiles: Profiles, roles: Roles) -> str | None:
    """The maker, or else the director or designer."""
    creator = _first(profiles, roles, lambda profile: "creator" in profile.meanings)
    return maker_column(profiles, roles) or creator


def description_column(profiles: Profiles, roles: Roles) -> str | None:
    """The column of prose that describes each item, such as a plot."""
    named = _first(profiles, roles, lambda p: p.kind is Kind.PROSE and "text" in p.meanings)
    return named or _first(
        profiles, roles, lambda p: p.kind is Kind.PROSE and not p.meanings & {"people", "remark"}
    )


def link_column(profiles: Profiles) -> str | None:
    """The column of each item's own web page, as opposed to its picture."""
    for name, profile in profiles.items():
        pages = [
            c for c in profile.sample if c.startswith(("http", "www.")) and not _PICTURE.search(c)
        ]
        is_named = "link" in profile.meanings
        if len(set(pages)) > (0 if is_named else len(profile.sample) / 2) and not _PICTURE.search(
            fold(name)
        ):
            return name
    return None


def is_pages(profile: Profile) -> bool:
    """Whether a column holds a book's number of pages."""
    return profile.kind is Kind.NUMBER and "pages" in profile.meanings


def noun_for(profiles: Profiles, roles: Roles, categories: Iterable[str]) -> tuple[str, str]:
    """What to call the items, where the table makes that evident."""
    heading_words = {word for name in profiles for word in words(name)}
    hints = frozenset().union(*(profile.meanings for profile in profiles.values()))
    signs = {
        "song": {"danceability", "acousticness", "bpm", "isrc"},
        "book": {"isbn", "pages", "goodreads", "seiten"},
        "game": {"players", "bgg", "mechanics", "playtime", "spieler", "platform"},
        "film": {"imdb", "tmdb", "letterboxd", "director", "directors", "regie", "realisateur"},
    }
    title_hints = meanings(roles.title or "")
    if list(profiles)[:2] == ["Node", "Degree"] or "project_id" in list(profiles)[:1]:
        noun = words(next(iter(profiles)))[0]
        return noun, noun + "s"
    found = [noun for noun in signs if noun in title_hints] or [
        noun for noun in signs if signs[noun] & heading_words or noun in hints
    ]
    genres = FILM_GENRES.intersection(map(label_key, categories))
    on_screen = {"animation", "documentary", "filmnoir"} & genres or "runtime" in heading_words
    if not found and len(genres) > 2 and on_screen:
        found = ["film"]
    if not found and any("boxd" in cell for p in profiles.values() for cell in p.sample[:1]):
        found = ["film"]
    if found[:1] == ["film"] and {"episodes", "seasons", "anime"} & heading_words:
        found = []
    noun = found[0] if found else "item"
    return noun, noun + "s"


def noun_for_durations(profiles: Profiles, noun: str, categories: Iterable[str]) -> str:
    """The noun by which to judge a bare `Length` or `Time`.

    Items with genres or a creator count as films where such a column fits a film's minutes.
    """
    hints = frozenset().union(*(profile.meanings for profile in profiles.values()))
    has_genres = not FILM_GENRES.isdisjoint(map(label_key, categories))
    is_work = has_genres or hints & {"genre", "creator"} or {"title", "year"} <= hints
    is_feature_length = any(
        p.kind is Kind.NUMBER and p.style.is_duration and 20 <= median(p.numbers) <= 300
        for p in profiles.values()
    )
    return "film" if noun == "item" and is_work and is_feature_length else noun


def find_duration(profiles: Sequence[Profile], noun: str) -> tuple[str | None, float]:
    """The runtime or play time among numeric columns, and the minutes in its unit."""
    best = max(profiles, key=lambda profile: duration_score(profile, noun), default=None)
    if best is None or not duration_score(best, noun):
        return None, 1.0
    if best.style.bare_minutes != 1 or best.has_time_units:
        return best.name, best.style.bare_minutes
    if any(word.startswith("min") for word in words(best.name)):
        return best.name, 1.0
    typical = median(best.numbers)
    if typical > 30_000:
        return best.name, 1 / 60_000
    return best.name, 1 / 60 if typical > (45 if noun == "song" else 1_500) else 1.0


def duration_score(profile: Profile, noun: str) -> float:
    """How likely a column is to hold durations; 0 if it cannot."""
    parts = set(words(profile.name))
    if profile.kind is not Kind.NUMBER or parts & _NOT_A_DURATION:
        return 0.0
    if not profile.has_time_units:
        is_size = (
            {"length", "len"} & parts
            and not parts & _TIMED
            and noun not in ("film", "song", "game")
        )
        is_moment = median(profile.numbers) > 1e8 or (parts == {"time"} and noun == "item")
        if not profile.style.is_duration or is_size or is_moment:
            return 0.0
    is_least = words(profile.name)[:1] == ("min",)
    is_named = "duration" in profile.meanings
    return 2 + is_named - 0.5 * bool(parts & _ONE_STAGE or is_least) + 0.2 * ("total" in parts)
