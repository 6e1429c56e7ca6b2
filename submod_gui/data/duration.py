"""Which column says how long an item takes, and in what unit."""

from collections.abc import Sequence
from statistics import median

from submod_gui.data.profile import Kind, Profile
from submod_gui.data.vocabulary import words

_NOT_A_DURATION = frozenset({"signature", "stamp", "zone", "pages", "first", "full", "part"})
_TIMED = frozenset({"min", "mins", "minutes", "ms", "seconds", "film", "movie", "track"})
_ONE_STAGE = frozenset({"prep", "cook", "max", "start", "end"})


def find_duration(profiles: Sequence[Profile], noun: str) -> tuple[str | None, float]:
    """The runtime or play time among numeric columns, and the minutes in its unit."""
    best = max(profiles, key=lambda profile: _score(profile, noun), default=None)
    if best is None or not _score(best, noun):
        return None, 1.0
    if best.style.bare_minutes != 1 or best.has_time_units:
        return best.name, best.style.bare_minutes
    if any(word.startswith("min") for word in words(best.name)):
        return best.name, 1.0
    typical = median(best.numbers)
    if typical > 30_000:
        return best.name, 1 / 60_000
    return best.name, 1 / 60 if typical > (45 if noun == "song" else 1_500) else 1.0


def _score(profile: Profile, noun: str) -> float:
    parts = set(words(profile.name))
    if profile.kind is not Kind.NUMBER or parts & _NOT_A_DURATION:
        return 0.0
    if not profile.has_time_units:
        is_size = "length" in parts and not parts & _TIMED and noun not in ("film", "song", "game")
        is_moment = median(profile.numbers) > 1e8 or (parts == {"time"} and noun == "item")
        if not profile.style.is_duration or is_size or is_moment:
            return 0.0
    is_named = "duration" in profile.meanings
    return 2 + is_named - 0.5 * bool(parts & _ONE_STAGE) + 0.2 * ("total" in parts)
