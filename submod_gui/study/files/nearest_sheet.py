"""The export that says which pick stands for each row of the table."""

from collections.abc import Sequence

from submod_gui.monitor import Monitor
from submod_gui.study.files.export import Cell, Sheet
from submod_gui.study.question import Question
from submod_gui.study.results.nearest import nearest_picks

_HEADER = ("Row", "Title", "Nearest pick", "Row of nearest pick", "Similarity")


def nearest_sheet(
    question: Question, items: Sequence[int], monitor: Monitor | None = None
) -> Sheet:
    """A line for each row of the table, in its order, naming the nearest of the picks `items`."""
    nearest, similarities = nearest_picks(question, items, monitor)
    titles = list(question.catalogue.titles)
    pairs = zip(nearest.tolist(), similarities.tolist(), strict=True)
    rows: list[list[Cell]] = [
        [row, titles[row], titles[pick], pick, float(f"{similarity:.6g}")]
        for row, (pick, similarity) in enumerate(pairs)
    ]
    return Sheet(_HEADER, rows)
