"""Which columns say how good an item is, and how many people said so."""

from statistics import median

from submod_gui.data.headings import means_only, stem, words
from submod_gui.data.inference.profile import Kind, Profile
from submod_gui.data.text import squash


def quality_score(profile: Profile) -> float:
    """How likely a column is to be the items' rating; 0 if it cannot be."""
    hints = profile.meanings
    if profile.kind is not Kind.NUMBER or profile.is_key or "certificate" in hints:
        return 0.0
    if not any(profile.numbers):
        return 0.0  # a column of ratings that were never given
    if "popularity" in hints:
        return 1.0
    is_whole = all(number.is_integer() for number in profile.numbers)
    low, high = min(profile.numbers), max(profile.numbers)
    if not ("rating" in hints or {"vote", "mean"} <= hints or means_only(profile.name, "mean")):
        if {"imdb", "tmdb", "metacritic", "tomatoes", "tomatometer"} & set(words(profile.name)):
            return 2.5 if high <= 100 else 0.0
        # With no heading to go by, fractions on a usual scale are most likely a rating.
        unnamed = stem(profile.name) == "column" and not is_whole
        return 0.5 * (unnamed and low >= 0.5 and 4 <= high <= 10)
    if _counts_votes(profile) and is_whole and "mean" not in hints:
        return 0.0
    ages = {0, 6, 7, 12, 13, 14, 15, 16, 17, 18}
    if set(profile.numbers) <= ages and {12, 16, 18} & set(profile.numbers):
        return 0.0
    if {"complexity", "difficulty", "weight", "tax", "frame", "sample"} & set(words(profile.name)):
        return 0.0
    score = 2 + 2 * profile.filled + 0.5 * ("mean" in hints) + 0.5 * (high <= 10)
    score += 0.3 * means_only(profile.name, "rating") + 0.3 * ("imdb" in profile.name.lower())
    return score - 0.8 * ("personal" in hints and "mean" not in hints) - 1.5 * (high > 100)


def likely_quality_score(profile: Profile) -> float:
    """By values alone: short fractions, mostly in the upper half of a scale of 5 or 10."""
    numbers = profile.numbers
    if profile.kind is not Kind.NUMBER or profile.is_key or profile.meanings or len(numbers) < 5:
        return 0.0
    top = 5 if max(numbers) <= 5 else 10
    is_short = all(round(n, 2) == n for n in numbers) and not all(n.is_integer() for n in numbers)
    is_price = sum(round(n % 1, 2) in (0.99, 0.95, 0.49) for n in numbers) > len(numbers) / 4
    fits = 0 <= min(numbers) <= max(numbers) <= top and median(numbers) > 0.55 * top
    return float(is_short and fits and not is_price)


def _counts_votes(profile: Profile) -> bool:
    hints, parts = profile.meanings, set(words(profile.name))
    if "votes" in hints or {"vote", "count"} <= hints or parts == {"scored", "by"}:
        return True
    is_counted = "rating" in hints and "count" in hints and "total" not in parts
    return bool(is_counted or {"ratings", "reviews"} & parts) and max(profile.numbers) > 10


def votes_score(profile: Profile, quality: Profile | None) -> float:
    """How likely a column is to count the votes behind `quality`; 0 if it cannot."""
    if quality is None or profile.kind is not Kind.NUMBER or profile.is_key:
        return 0.0
    if not ({"rating", "vote"} & quality.meanings or not quality.meanings):
        return float("votes" in profile.meanings)
    if "mean" in profile.meanings or not all(n >= 0 and n.is_integer() for n in profile.numbers):
        return 0.0
    own = set(words(profile.name))
    shared = own & set(words(quality.name))
    if _counts_votes(profile):
        weaker = {"review", "reviews", "members", "critic", "text"} & own
        return 3 - 0.5 * len(weaker) + 0.5 * bool(shared) + 0.4 * profile.filled
    # Failing a word for it: large counts, under a heading that builds on the rating's own.
    builds_on = squash(quality.name) in squash(profile.name)
    return float(builds_on and max(profile.numbers) > 100)


def audience_score(profile: Profile) -> float:
    """With no rating at all, how many people cared is the next best sign of quality."""
    if profile.kind is not Kind.NUMBER or profile.is_key or not any(profile.numbers):
        return 0.0
    is_count = {"votes", "plays", "streams", "views"} & {*words(profile.name)}
    return float(bool(is_count) or {"rating", "count"} <= profile.meanings)
