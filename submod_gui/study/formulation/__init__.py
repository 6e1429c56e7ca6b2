"""The steps of a `Question`: its rules as limits, their conflicts, and the list's order."""
