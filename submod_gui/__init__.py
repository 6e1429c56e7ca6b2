"""Submod: lists that are good and varied. The public Python API is `submod_gui.core`."""

__version__ = "1.0.0"
