"""Which columns hold the categories: a column of labels, several, or a run of flags."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from statistics import fmean

from submod_gui.data.headings import FILM_GENRES, STATUSES, stem, words
from submod_gui.data.inference.profile import Kind, Profile, best_column
from submod_gui.data.values.labels import is_yes, label_key

_NOT_GENRES = frozenset({"adult", "explicit", "video"})
_NEARLY_ALL = 0.85
_ORDINALS = frozenset(words("main primary secondary tertiary first second third a b c"))


def find_categories(profiles: Sequence[Profile]) -> tuple[str, ...]:
    """The columns that hold the categories; empty if none does."""
    # A heading such as Genres settles it, and spares splitting every other column into labels.
    named = [profile for profile in profiles if profile.meanings & {"genre", "category"}]
    best = best_column(named, _category_score) or best_column(profiles, _category_score)
    flags = _one_hot(profiles)
    if flags and not any(p.name == best and _category_score(p) >= 4 for p in profiles):
        return flags
    if best is None:
        return ()
    family = _family(best)
    return tuple(
        profile.name
        for profile in profiles
        if profile.name == best
        or (family and _family(profile.name) == family and profile.kind in (Kind.WORDS, Kind.EMPTY))
    )


def _family(name: str) -> tuple[str, ...]:
    """What `Genre 1`, `Genre 2` and `Secondary genre` have in common."""
    if stem(name) == "column":
        return ()
    return tuple(word for word in words(name) if word not in _ORDINALS)


def _category_score(profile: Profile) -> float:
    hints = profile.meanings
    named = 6 * ("genre" in hints) or 5 * ("category" in hints)
    if profile.kind not in (Kind.WORDS, Kind.PROSE) or (profile.is_key and not named):
        return 0.0
    count, repeats, per_cell = profile.label_spread()
    if not count or profile.is_status:
        return 0.0
    if named:
        return named + 0.4 * (len(words(profile.name)) == 1) + 0.4 * profile.filled - profile.is_key
    if profile.kind is Kind.PROSE or count < 2 or profile.mentions_dates:
        return 0.0
    labels = profile.label_uses.keys()
    if len(labels & FILM_GENRES) >= max(2, min(6, len(labels) / 3)):
        return 4.5
    if hints & {"people", "certificate", "rating", "user", "date", "title", "name", "remark"}:
        return 0.0
    if hints & {"kind", "tags"}:
        return 2 + repeats + 0.5 * profile.filled
    if {"language", "month", "day", "currency", "status", "format"} & set(words(profile.name)):
        return 0.0
    is_small = len(profile.sample) < 30
    if repeats < (0.2 if is_small else 0.6) or count > 80 or profile.filled < 0.5:
        return 0.0
    return 0.5 + 0.5 * (per_cell > 1.1) + 0.4 * (count > 3) - 0.3 * ("other" in hints)


def _one_hot(profiles: Sequence[Profile]) -> tuple[str, ...]:
    """The longest run of yes-or-no columns, where it is long enough to be a set of categories."""
    runs = [
        [profile for profile in run if profile.kind is Kind.FLAG]
        for is_flag, run in groupby(profiles, lambda p: p.kind in (Kind.FLAG, Kind.EMPTY))
        if is_flag
    ]
    run = max(runs, key=len, default=[])
    prefixed = [flag.name for flag in run if flag.meanings & {"genre", "category"}]
    if len(prefixed) > 1:
        return tuple(prefixed)
    flags = [flag for flag in run if not flag.is_status and label_key(flag.name) not in _NOT_GENRES]
    if sum(label_key(flag.name) in FILM_GENRES for flag in flags) > 1:
        return tuple(
            flag.name
            for flag in flags
            if not flag.meanings & {"count", "audience", "other"} or len(set(flag.sample)) > 1
        )
    # Categories cover most items and none covers nearly all. What is owned or wanted does not.
    shares = {flag.name: fmean(map(is_yes, flag.sample)) * flag.filled for flag in flags}
    names = [name for name, share in shares.items() if 0 < share < _NEARLY_ALL]
    is_numbered = len({stem(name) for name in names} - {None, "column"}) == 1
    covers = sum(map(shares.__getitem__, names)) > 0.6 and len(names) > len(run) / 2
    return tuple(names) if len(names) > 2 and covers and not is_numbered else ()


def status_labels(profiles: Iterable[Profile], categories: Sequence[Profile]) -> set[str]:
    """The keys of the labels among `categories` that are statuses, as `to-read` is on a shelf."""
    shelves = [
        p for p in categories if p.kind is Kind.WORDS and not p.meanings & {"genre", "category"}
    ]
    labels = {label for profile in shelves for label in profile.label_uses}
    statuses = (p.label_uses for p in profiles if labels and p.kind is Kind.WORDS and p.is_status)
    found = labels & STATUSES.union(*statuses)
    # One such word alone, as Reading among hobbies, is a category like any other.
    return found if len(found) > 1 or "toread" in found else set()
