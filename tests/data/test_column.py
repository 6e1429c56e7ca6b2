import pytest

from submod_gui.data.column import GAP, trimmed


@pytest.mark.parametrize(
    "cells",
    [["a b", "c"], [" a", "b"], ["a", "b\t"], ["a", "", "b "], ["\xa0é", "b"], ["a\x1f"], [""]],
)
def test_a_block_is_trimmed_as_its_cells_would_be(cells):
    assert trimmed(GAP.join(cells)).split(GAP) == [cell.strip() for cell in cells]
