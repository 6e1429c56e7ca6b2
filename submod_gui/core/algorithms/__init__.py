"""The algorithms by name: the `paper`'s, their `rivals`, and the `registry` that lists them.

To add one, write a function of an oracle and list it in `ALGORITHMS`.
"""

from submod_gui.core.algorithms.registry import ALGORITHMS, Algorithm, algorithm_named
from submod_gui.core.engine import Run

__all__ = ["ALGORITHMS", "Algorithm", "Run", "algorithm_named"]
