"""Rows that are one work; see `submod_gui.data.series.editions`."""

from submod_gui.data.series import work_of_each_row

__all__ = ["work_of_each_row"]
