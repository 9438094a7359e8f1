import pytest

from jmafeed.files.atomic import CannotWrite, atomic_write


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    (path := tmp_path / "table").write_bytes(b"old")

    def interrupted():
        with atomic_write(path) as file:
            file.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_link_is_written_through(tmp_path):
    (link := tmp_path / "link").symlink_to(tmp_path / "table")
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), (tmp_path / "table").read_bytes()) == (True, b"new")


def test_a_failure_names_the_file_and_not_its_draft(tmp_path):
    message = r"^cannot write \S+/missing/table: No such file"
    with pytest.raises(CannotWrite, match=message), atomic_write(tmp_path / "missing/table"):
        pass
