import os
import stat
from pathlib import Path

import pytest

from jmafeed.files.atomic import CannotWrite
from jmafeed.files.output import is_stdout, open_output


def write(path, content=b"new"):
    with open_output(Path(path)) as file:
        file.write(content)


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"])
def test_every_name_of_stdout_adds_to_it(name, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    print("old", end=" ")
    write(name)
    assert (capfd.readouterr().out, list(tmp_path.iterdir())) == ("old new", [])
    assert is_stdout(Path(name))


@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_a_descriptor_is_written_at_its_position_and_stays_open(tmp_path, mode):
    with (tmp_path / "all").open(mode, buffering=0) as file:
        (tmp_path / "link").symlink_to(f"/dev/fd/{file.fileno()}")
        file.write(b"1")
        write(f"/dev/fd/{file.fileno()}", b"2")
        write(tmp_path / "link", b"3")
        file.write(b"4")
    assert (tmp_path / "all").read_bytes() == b"1234"


def test_a_fifo_is_written_through(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    with os.fdopen(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(fifo)
        assert (reader.read(), fifo.is_fifo()) == (b"new", True)


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_overwriting_keeps_the_mode_and_the_draft_is_no_more_open(tmp_path, mode):
    (path := tmp_path / "table").write_bytes(b"older")
    path.chmod(mode)
    with open_output(path) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == mode
        file.write(b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root may give a file away")
def test_overwriting_keeps_the_owner(tmp_path):
    (path := tmp_path / "table").touch()
    os.chown(path, 1234, 5678)
    write(path)
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)


def test_a_new_file_obeys_the_umask(tmp_path):
    before = os.umask(0o027)
    try:
        write(tmp_path / "table")
    finally:
        os.umask(before)
    assert stat.S_IMODE((tmp_path / "table").stat().st_mode) == 0o640


def test_a_file_in_a_closed_folder_is_overwritten_once_its_content_is_whole(tmp_path):
    (path := tmp_path / "table").write_bytes(b"older")
    tmp_path.chmod(0o500)
    try:
        with open_output(path) as file:
            file.write(b"new")
            file.flush()
            assert path.read_bytes() == b"older"
    finally:
        tmp_path.chmod(0o700)
    assert path.read_bytes() == b"new"


def test_the_longest_name_can_be_written(tmp_path):
    write(path := tmp_path / ("震" * 85))
    assert path.read_bytes() == b"new"


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "Is a directory"), ("loop", "Too many levels"), ("/dev/fd/987654", "No such file")],
)
def test_a_place_that_cannot_be_written_is_named_with_the_cause(tmp_path, name, cause):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(CannotWrite, match=f"^cannot write {tmp_path / name}: {cause}"):
        write(tmp_path / name)
