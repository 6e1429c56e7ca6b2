"""Steps that turn a table into one with a row for each item, and the signs that call for them.

`steps` has the registry and applies it. Each other module is one kind of step.
"""
