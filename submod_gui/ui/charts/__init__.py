"""Charts, on pyqtgraph.

`chart.Chart` is the widget, and `canvas` has the marks that it can draw. `plots` draws the results
of one problem, `call_plots` their oracle calls, and `sweep_plots` the results of a sweep or of many
subsets. `pictures` exports a chart.
"""
