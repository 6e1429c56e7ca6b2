import datetime as dt
import shlex
from pathlib import Path

import vobject

from submod_gui.cli import main
from tests.test_docs import blocks


def test_the_recipe_gives_three_weekly_evenings_each_with_its_genre(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("season.json").write_text(blocks("tutorial-film-club.md", "json")[0], "utf-8")
    assert main(shlex.split(blocks("tutorial-film-club.md", "sh")[0])[1:]) == 0
    events = vobject.readOne(Path("season.ics").read_text("utf-8")).vevent_list
    assert len(events) == 6
    for week, genre in enumerate(("Horror", "Comedy", "Sci-Fi")):
        first, second = events[2 * week : 2 * week + 2]
        assert first.dtstart.value == dt.datetime(2027, 1, 8 + 7 * week, 19, 30)
        assert second.dtstart.value - first.dtend.value == dt.timedelta(minutes=15)
        assert genre in first.description.value and genre in second.description.value
