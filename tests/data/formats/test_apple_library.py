"""Libraries exported by Apple Music and iTunes."""

import datetime
import plistlib

import pytest

from submod_gui.data import Catalogue, ReadOptions, read_table
from submod_gui.errors import InputError


def library():
    tracks = {
        str(100 + n): {
            "Track ID": 100 + n,
            "Name": name,
            "Artist": "Kip",
            "Genre": "Jazz",
            "Size": n,
            "Total Time": 180_000 + n,
            "Year": 1960 + n,
            "Rating": 20 * n + 20,
            "Date Added": datetime.datetime(2020, 1, 2),
        }
        for n, name in enumerate(["Ash", "Birch", "Cedar"])
    }
    tracks["102"]["Rating Computed"] = True
    playlist = {"Name": "Late", "Playlist Items": [{"Track ID": 102}, {"Track ID": 100}]}
    return {"Tracks": tracks, "Playlists": [playlist]}


@pytest.mark.parametrize("form", [plistlib.FMT_XML, plistlib.FMT_BINARY])
def test_the_tracks_are_the_items_and_playlists_are_sheets(tmp_path, form):
    (path := tmp_path / "Library.xml").write_bytes(plistlib.dumps(library(), fmt=form))
    songs = Catalogue(read_table(path))
    assert (songs.titles[1], songs.years[1], songs.noun[0]) == ("Birch", 1961, "song")
    assert songs.numbers(songs.duration_column)[0] * songs.minutes_per_unit == pytest.approx(3)
    assert [*songs.table.cells("Rating")] == ["20", "40", ""]
    assert [*read_table(path, ReadOptions(sheet="Late")).cells("Name")] == ["Cedar", "Ash"]


def test_other_property_lists_are_refused(tmp_path):
    (path := tmp_path / "settings.plist").write_bytes(plistlib.dumps({"Theme": "dark"}))
    with pytest.raises(InputError, match="not a music library"):
        read_table(path)
    path.write_bytes(plistlib.dumps(library())[:500])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)
