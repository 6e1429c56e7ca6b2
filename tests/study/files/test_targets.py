"""No export lands on what the run reads, on another output, or in a format it does not name."""

import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from submod_gui.cli import main
from submod_gui.errors import InputError
from submod_gui.study.files.writing import write_atomically

QUICK = {"constraints": [{"kind": "size", "max": 3}], "algorithms": [{"kind": "greedy"}]}
posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX links, pipes and devices")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("flag", ["--out", "--scores"])
@pytest.mark.parametrize("name", ["recipe.json", "films.csv", "seen.csv", "more.csv", "mine.csv"])
def test_nothing_that_is_read_is_written_over(flag, name, recipe_file, refusal, tmp_path):
    for other in ("seen.csv", "more.csv", "mine.csv"):
        (tmp_path / other).write_text("Title,Rating\nFilm 1 é,3\n", "utf-8")
    path = recipe_file(
        constraints=[{"kind": "seen", "table": "seen.csv"}],
        joins=[{"table": "more.csv"}],
        taste={"people": [{"ratings": "mine.csv"}]},
    )
    before = contents(tmp_path)
    assert "is a file that this list is made from" in refusal(path, flag, tmp_path / name)
    assert contents(tmp_path) == before


@posix
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_link_to_the_table_is_the_table(link, films, recipe_file, refusal, tmp_path):
    link(tmp_path / "alias.csv", films)
    assert "Choose another name" in refusal(recipe_file(), "--out", tmp_path / "alias.csv")


def test_a_folders_own_files_are_kept_and_others_may_be_written_there(
    recipe_file, refusal, run_json, tmp_path
):
    (folder := tmp_path / "ml").mkdir()
    movies = "".join(f"{n},Film {n} (199{n}),Kind{n % 3}|Drama\n" for n in range(1, 9))
    votes = "".join(f"{u},{n},{1 + u * n % 5},9\n" for u in range(1, 7) for n in range(1, 9))
    (folder / "movies.csv").write_text(f"movieId,title,genres\n{movies}")
    (folder / "ratings.csv").write_text(f"userId,movieId,rating,timestamp\n{votes}")
    path, before = recipe_file(table="ml", **QUICK), contents(folder)
    for source in before:
        assert "Choose another name" in refusal(path, "--out", source)
    for _ in range(2):
        run_json(path, "--out", folder / "list.csv")
    assert before.items() < contents(folder).items()


def test_two_outputs_cannot_share_a_file(recipe_file, refusal, tmp_path):
    (tmp_path / "inner").mkdir()
    flags = ("--out", tmp_path / "a.csv", "--scores", tmp_path / "inner/../a.csv")
    assert "named for two outputs" in refusal(recipe_file(), *flags)
    assert not (tmp_path / "a.csv").exists()


@pytest.mark.parametrize(
    ("flag", "name"),
    [("--out", f"x.{end}") for end in ("ods", "XLS", "pdf", "submod", "csv.gz", "parquet")]
    + [("--scores", "x.html"), ("--scores", "scores.json")],
)
def test_a_format_that_is_not_written_gets_csv_and_a_warning(
    flag, name, recipe_file, tmp_path, capsys
):
    assert main(["run", str(recipe_file(**QUICK)), flag, str(tmp_path / name)]) == 0
    told = capsys.readouterr().err
    assert f"as a {Path(name).suffix.lower()} file" in told and ".csv, .xlsx" in told
    assert "written as CSV" in told and "," in (tmp_path / name).read_text("utf-8-sig").split()[0]


def test_a_drive_that_numbers_no_file_is_written_to_as_any_other(
    recipe_file, tmp_path, monkeypatch, capsys, refusal, films
):
    def unnumbered(stat):
        return lambda *given, **keys: os.stat_result(
            (stat(*given, **keys)[0], 0, 0, *stat(*given, **keys)[3:])
        )

    path, out = recipe_file(**QUICK), tmp_path / "list.csv"
    out.write_text("earlier")
    for name in ("stat", "fstat"):
        monkeypatch.setattr(os, name, unnumbered(getattr(os, name)))
    assert os.path.samestat(out.stat(), os.fstat(1))
    assert main(["run", str(path), "--out", str(out)]) == 0
    assert "Rank," in out.read_text("utf-8") and "Rank," not in capsys.readouterr().out
    assert "made from" in refusal(path, "--out", films)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("list", "Rank,"),
        ("picks.list", "Rank,"),
        ("a.txt", "Rank,"),
        ("variety-0.5", "Rank,"),
        ("a.TSV", "Rank\t"),
    ],
)
def test_a_name_that_promises_no_other_format_gets_text(name, start, recipe_file, tmp_path):
    assert main(["run", str(recipe_file(**QUICK)), "--out", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_text("utf-8-sig").startswith(start)


@posix
def test_standard_output_is_added_to_and_holds_the_exports_alone(recipe_file, tmp_path):
    (log := tmp_path / "log.txt").write_text("earlier\n")
    command = [sys.executable, "-m", "submod_gui.cli", "run", recipe_file(**QUICK)]
    with log.open("a") as stream:
        flags = ["--out", "/dev/stdout", "--scores", "/dev/stdout"]
        subprocess.run([*command, *flags], stdout=stream, check=True)
    starts = [line.lstrip("\ufeff").split(",")[0] for line in log.read_text("utf-8").splitlines()]
    assert starts == ["earlier", "Rank", "1", "2", "3", "Algorithm", "Greedy"]


@posix
def test_a_descriptor_and_a_pipe_are_written_to_and_not_replaced(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as log:
        log.write(b"one ")
        write_atomically(Path(f"/dev/fd/{log.fileno()}"), b"two ")
        log.write(b"three")
    assert (tmp_path / "log").read_bytes() == b"one two three"
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=write_atomically, args=(pipe, b"through"))
    writer.start()
    assert pipe.read_bytes() == b"through" and pipe.is_fifo()
    writer.join()


@pytest.mark.parametrize("code", [errno.EACCES, errno.EBUSY])
def test_a_locked_file_is_to_be_closed(code, tmp_path, monkeypatch):
    def locked(*_):  # as Windows, or a network share, refuses while Excel has the file open
        raise OSError(code, os.strerror(code))

    (path := tmp_path / "list.xlsx").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="such as Excel, close it there"):
        write_atomically(path, b"later")
    assert contents(tmp_path) == {path: b"earlier"}
