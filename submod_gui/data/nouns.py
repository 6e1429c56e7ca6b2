"""What to call the items of a table, and who made them."""

from collections.abc import Iterable

from submod_gui.data.labels import label_key
from submod_gui.data.profile import Kind
from submod_gui.data.roles import Profiles, Roles
from submod_gui.data.vocabulary import FILM_GENRES, meanings, words


def maker_column(profiles: Profiles, roles: Roles) -> str | None:
    """The artist or author, without whom a title alone does not say which work is meant."""
    for name, profile in profiles.items():
        is_name = profile.kind in (Kind.WORDS, Kind.PROSE) and not profile.is_key
        if is_name and name != roles.title and "maker" in profile.meanings:
            return name
    return None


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
