"""Building blocks of the greedy algorithms, with the paper's theorems and its tight example."""
