"""`FeatureBased` with a logarithm for each person."""

from numpy.typing import ArrayLike

from submod_gui.core.objectives.feature_based import FeatureBased


class Welfare(FeatureBased):
    """`FeatureBased(scores, "log", weights)`."""

    def __init__(self, scores: ArrayLike, weights: ArrayLike | None = None) -> None:
        super().__init__(scores, "log", weights)
