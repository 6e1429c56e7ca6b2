"""Comparing algorithms on one problem, over a parameter sweep, or on random subsets.

`running.run_recipe` is the entry point. It cuts a recipe into `jobs`. These run in our own
`worker_pool`, or on the caller's executor (`scheduling`), to which a `snapshot` carries the table.
`scoreboard` and `paired_statistics` summarise the results. `experiments` has the paper's set-ups,
and `sweep_parameters` finds the numbers that a sweep can vary.
"""
