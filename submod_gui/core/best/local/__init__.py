"""Local search: tabu search over a pool of candidates, with penalties for broken limits."""
