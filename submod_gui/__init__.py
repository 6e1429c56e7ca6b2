"""Submod: lists that are good and varied.

`load`, `pick` and `compare` work on tables; `submod_gui.core` is the algorithms alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from submod_gui.errors import InputError

if TYPE_CHECKING:
    from submod_gui.tables import Items, Picks, compare, load, pick

__version__ = "1.3.0"
__all__ = ["InputError", "Items", "Picks", "compare", "load", "pick"]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The table API loads pandas, which the window and `core` must not wait for."""
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return getattr(import_module("submod_gui.tables"), name)
