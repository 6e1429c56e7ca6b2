"""Comparing algorithms on one problem, over a parameter sweep, or on random subsets.

`running.run_recipe` is the entry point. It cuts a recipe into `jobs`, which a `worker_pool` spreads
over processes. `scoreboard` and `paired_statistics` summarise the results. `experiments` has the
paper's set-ups, and `sweep_parameters` finds the numbers that a sweep can vary.
"""
