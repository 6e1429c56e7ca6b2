"""Turning columns into a vector for each item, from which similarities are computed.

`matrix.py` has `feature_matrix`. `sparse.py` has TF-IDF and the reduction of wide blocks.
"""
