"""What a list must keep to. Each constraint also states itself as linear `Rows`."""

from submod_gui.core.constraints.categories import CategoryLimits
from submod_gui.core.constraints.plain import Only, Size, Together
from submod_gui.core.constraints.rounding import TOLERANCE
from submod_gui.core.constraints.spacing import Spacing
from submod_gui.core.constraints.totals import AtLeast, Budget

__all__ = [
    "TOLERANCE",
    "AtLeast",
    "Budget",
    "CategoryLimits",
    "Only",
    "Size",
    "Spacing",
    "Together",
]
