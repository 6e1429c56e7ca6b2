"""Numbers and lists as a person reads them."""

from collections.abc import Sequence

from submod_gui.core import Result
from submod_gui.data import Catalogue


def number(value: float) -> str:
    """A number with no needless digits. Years and the like get no thousands mark."""
    if abs(value) >= 10_000:
        return f"{value:,.0f}"
    return f"{value:.0f}" if abs(value) >= 1000 and value % 1 == 0 else f"{value:.5g}"


def joined(parts: Sequence[str], last: str = "and", most: int = 8) -> str:
    if len(parts) > most:
        parts = [*parts[: most - 1], f"{len(parts) - most + 1:,} more"]
    return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def titled(catalogue: Catalogue, rows: Sequence[int]) -> str:
    titles = (catalogue.titles[row] for row in rows)
    return joined([f"“{title if len(title) <= 48 else title[:47] + '…'}”" for title in titles])


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return " ".join([f"{hours:,} h"] * (hours > 0) + [f"{rest} min"] * (rest > 0 or not hours))


def percent_at_least(share: float) -> str:
    """Rounded down, so that the claim stays true."""
    return f"{int(share * 1000 + 1e-6) / 10:g}%"


def certificate(result: Result) -> str:
    """What the upper bound proves about a result; empty where there is none."""
    if not result.upper_bound or result.upper_bound <= 0:
        return ""
    share = percent_at_least(min(result.value / result.upper_bound, 1))
    return "The best possible" if share == "100%" else f"At least {share} of the best possible"


def promise(result: Result) -> str:
    """What the algorithm's guarantee means."""
    if result.guarantee:
        return f"Proven to reach at least {percent_at_least(1 / result.guarantee)} of the best."
    if result.expected_guarantee:
        share = percent_at_least(1 / result.expected_guarantee)
        return f"Proven to reach at least {share} of the best on average; one run may fall short."
    return "No guarantee is proven for these settings."
