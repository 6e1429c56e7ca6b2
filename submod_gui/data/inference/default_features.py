"""Feature blocks, and the ones that a table gets by default."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from submod_gui.data.headings import meanings, stem, words
from submod_gui.data.inference.profile import Kind, Profile
from submod_gui.data.inference.roles import Profiles, Roles
from submod_gui.data.values.terms import terms_of

FEATURE_KINDS = ("vector", "numbers", "tags", "text")
# These say how well an item is liked or known, not what it is like.
_RECEPTION = frozenset({"rating", "votes", "vote", "popularity", "audience", "diary"})
_MOST_TAG_BLOCKS = 3


@dataclass(frozen=True)
class FeatureBlock:
    """Columns that are compared together: how (`kind`, `metric`), and with what `weight`."""

    kind: str
    columns: tuple[str, ...]
    weight: float = 1.0
    metric: str = "cosine"


def vector_groups(profiles: Iterable[Profile]) -> list[tuple[str, ...]]:
    """Runs of numbered columns, such as f1 to f25, that together are one vector."""
    groups: dict[str, list[Profile]] = defaultdict(list)
    for profile in profiles:
        is_numeric = profile.kind in (Kind.NUMBER, Kind.FLAG) and profile.numbers
        if is_numeric and not profile.is_key and (prefix := stem(profile.name)) is not None:
            groups[prefix].append(profile)

    def is_vector(prefix: str, parts: list[Profile]) -> bool:
        if words(prefix) and "vector" in meanings(words(prefix)[-1]):
            return len(parts) > 1
        # Under any other name they may be unrelated measurements, which differ in scale.
        sizes = [max(map(abs, part.numbers)) for part in parts]
        return len(parts) >= 8 and max(sizes) <= 10 * median(sizes)

    return [
        tuple(part.name for part in parts)
        for prefix, parts in groups.items()
        if is_vector(prefix, parts)
    ]


def default_blocks(
    profiles: Profiles,
    roles: Roles,
    groups: Sequence[tuple[str, ...]],
    year_column: str | None,
    categories: tuple[str, ...],
    is_tallied: bool = False,
) -> tuple[FeatureBlock, ...]:
    """Vectors and categories where there are any; otherwise all that describes the items.

    Items that are known only by the scores tallied for them (`is_tallied`) are each like no other,
    so that a list of them is the best scored.
    """
    used = roles.used.union(*groups)
    if list(profiles)[:2] == ["Rank", "Gain"]:  # a list that this program exported
        used.add("Gain")
    free = [p for name, p in profiles.items() if name not in used and not p.is_key]
    tags = [FeatureBlock("tags", categories)] if categories else []
    cells = [profile for profile in free if profile.kind is Kind.VECTOR]
    vectors = [FeatureBlock("vector", names) for names in (*((p.name,) for p in cells), *groups)]
    if groups or any(profile.filled >= 0.5 for profile in cells):
        return (*vectors, *tags)

    free = [profile for profile in free if profile.filled >= 0.25 and not profile.is_status]
    blocks = vectors + tags + _tag_blocks(free, 0.6 if tags else 1.0)
    prose = tuple(
        p.name
        for p in free
        if p.kind is Kind.PROSE and p.distinct > 0.3 and any(map(terms_of, p.sample))
    )
    if prose:
        blocks.append(FeatureBlock("text", prose, 0.6 if blocks else 1.0))
    measures = [
        profile.name
        for profile in free
        if profile.kind is Kind.NUMBER
        and not profile.meanings & _RECEPTION
        and len(set(profile.numbers)) > 1
    ]
    if year_column:
        measures.append(year_column)
    if not blocks and not measures:
        own_label = [FeatureBlock("tags", (roles.title,))] if is_tallied and roles.title else []
        blocks = own_label or _last_resort(profiles, roles, free)
    if measures:
        weight = 1.0 if len(measures) > 5 or not blocks else 0.5
        blocks.append(FeatureBlock("numbers", tuple(measures), weight))
    return tuple(blocks)


def _tag_blocks(profiles: Sequence[Profile], weight: float) -> list[FeatureBlock]:
    """People and keywords; failing those, whatever else sorts the items into groups."""
    families: dict[str, list[Profile]] = defaultdict(list)
    for profile in profiles:
        if profile.kind is Kind.WORDS and not profile.meanings & {"title", "date", "remark"}:
            is_numbered = stem(profile.name) not in (None, "column")
            families[" ".join(words(profile.name)) if is_numbered else profile.name].append(profile)
    scores = {family: _tag_score(members[0]) for family, members in families.items()}
    ranked = sorted((f for f in families if scores[f] > 0), key=lambda family: -scores[family])
    named = [family for family in ranked if scores[family] >= 2]
    blocks = [
        FeatureBlock("tags", tuple(profile.name for profile in families[family]), weight)
        for family in named[:_MOST_TAG_BLOCKS]
    ]
    others = [p.name for family in ranked if family not in named for p in families[family]]
    if others and len(blocks) < 2:
        blocks.append(FeatureBlock("tags", tuple(others[:8]), 0.5 if blocks else weight))
    return blocks


def _tag_score(profile: Profile) -> float:
    count, repeats, per_cell = profile.label_spread()
    if count < 2 or profile.mentions_dates:
        return 0.0
    if profile.meanings & {"tags", "genre", "category"}:
        return 4.0
    if "people" in profile.meanings:
        return 3.0
    if {"month", "day", "currency", "status"} & set(words(profile.name)):
        return 0.0
    return (0.5 + 0.5 * (per_cell > 1.2)) * (repeats > 0.2)


def _last_resort(profiles: Profiles, roles: Roles, free: Sequence[Profile]) -> list[FeatureBlock]:
    if flags := tuple(p.name for p in free if p.kind is Kind.FLAG and len(set(p.sample)) > 1):
        return [FeatureBlock("tags", flags)]
    if roles.title in profiles and roles.title:
        titles = profiles[roles.title].sample
        uses = Counter(term for title in titles for term in set(terms_of(title)))
        if any(1 < count < len(titles) for count in uses.values()):
            return [FeatureBlock("text", (roles.title,))]
    numeric = [p for p in profiles.values() if p.kind in (Kind.NUMBER, Kind.DATE) and not p.is_key]
    varied = tuple(profile.name for profile in numeric if len(set(profile.numbers)) > 1)
    return [FeatureBlock("numbers", varied)] if varied else []
