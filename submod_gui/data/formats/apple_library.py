"""Reading the library that Apple Music or iTunes exports, which is a property list."""

import datetime
from dataclasses import replace
from typing import Any

from submod_gui.data.formats.base import File, Format, library_call
from submod_gui.data.formats.layout.nested import flattened
from submod_gui.data.table import Table, find_name
from submod_gui.errors import InputError

_TRACKS = "Tracks"
# These describe the audio file or the library's upkeep, and say nothing about the music.
_FILE_FIELDS = frozenset({
    "Kind", "Size", "Bit Rate", "Sample Rate", "Track Type", "Location", "File Folder Count",
    "Library Folder Count", "File Type", "File Creator", "Artwork Count", "Normalization",
    "Volume Adjustment", "Play Date", "Disc Number", "Disc Count", "Track Number", "Track Count",
    "Sort Name", "Sort Album", "Sort Artist", "Sort Album Artist", "Sort Composer",
    "Rating Computed", "Album Rating Computed",
})  # fmt: skip
_RENAMED = {"Total Time": "Total Time (ms)"}


def _fits(file: File) -> bool:
    if file.data.startswith(b"bplist00"):
        return True
    start = file.data[:1_024].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and b"<plist" in start


def _read(file: File) -> Table:
    import plistlib

    form = plistlib.FMT_BINARY if file.data.startswith(b"bplist") else plistlib.FMT_XML
    data = file.data if form is plistlib.FMT_BINARY else file.data.lstrip()
    library = library_call(file, lambda: plistlib.loads(data, fmt=form), "a property list")
    tracks = library.get(_TRACKS) if isinstance(library, dict) else None
    if not isinstance(tracks, dict) or not all(isinstance(one, dict) for one in tracks.values()):
        raise InputError(
            f"'{file.name}' is a property list, but not a music library. Save the table as CSV."
        )
    if not tracks:
        raise InputError(f"'{file.name}' is a music library with no tracks.")
    lists = {_TRACKS: list(tracks)} | _playlists(library.get("Playlists"), tracks)
    sheet = find_name("playlist", file.options.sheet or _TRACKS, lists)
    records = [_record(tracks[key]) for key in lists[sheet]]
    table = flattened(records, file.name, None, file.monitor.part(0.5, 1))
    return replace(table.read_with(sheet=sheet), sheets=tuple(lists))


def _playlists(playlists: object, tracks: dict[str, Any]) -> dict[str, list[str]]:
    """The keys of each playlist's tracks, by the playlist's name."""
    found = {}
    for playlist in playlists if isinstance(playlists, list) else ():
        if isinstance(playlist, dict) and isinstance(items := playlist.get("Playlist Items"), list):
            keys = [str(item.get("Track ID")) for item in items if isinstance(item, dict)]
            keys = [key for key in keys if key in tracks]
            if keys and not playlist.get("Master") and playlist.get("Name", _TRACKS) != _TRACKS:
                found[str(playlist["Name"])] = keys
    return found


def _record(track: dict[str, Any]) -> dict[str, object]:
    """A track's fields. A rating that the player derived from the album's is not the owner's."""
    left_out = _FILE_FIELDS | ({"Rating"} if track.get("Rating Computed") else set())
    return {
        _RENAMED.get(key, key): str(value) if isinstance(value, datetime.datetime) else value
        for key, value in track.items()
        if key not in left_out and isinstance(value, str | int | float | datetime.datetime)
    }


APPLE_LIBRARY = Format((".plist",), _fits, _read)
