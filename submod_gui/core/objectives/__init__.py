"""The objectives, which say what a list is worth, and the similarity that several of them share.

- `base` has the interface, and `terms` the closed forms that the tabu search uses.
- `quality_variety`, `log_determinant`, `facility_location`, `feature_based`, `graph_cut`, `modular`
  and `weighted_sum` are the objectives. `cholesky`, `cover` and `links` hold their running state.
- `similarity` compares items, by the cosine or Euclidean `metrics` or by given `matrices`.
- `tiles`, `similarity_cache` and `sampling` make sums over all the items fast.
"""
