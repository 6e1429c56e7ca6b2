"""Making one list: the answer, its reasons, and views of the catalogue beside it."""
