"""Charts, on pyqtgraph.

`chart.Chart` is the widget, and `canvas` has the marks that it can draw. `plots` draws the results
of one problem, and `sweep_plots` those of a sweep or of many subsets. `pictures` exports a chart.
"""
