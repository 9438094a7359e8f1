import bz2
import gzip
import io
import lzma
import os
import random
import tarfile
import zipfile

import pytest

from jmafeed.errors import JmafeedError
from jmafeed.files import archives
from jmafeed.files.archives import members

FILES = {"b/2.txt": b"two", "a.txt": b"one", "__MACOSX/._a.txt": b"", "b/.DS_Store": b""}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=6) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, mode="w"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def walk(tmp_path):
    """The content, or else the error, of each member after writing these files."""

    def walk(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content)
        found = {}
        for member in members([tmp_path]):
            name = member.name.removeprefix(f"{tmp_path}/")
            try:
                with member.open() as first:
                    first.read(1)
                with member.open() as stream:
                    assert stream.seek(0, os.SEEK_END) == member.size
                    stream.seek(0)
                    found[name] = stream.read()
            except JmafeedError as error:
                found[name] = str(error)
        return found

    return walk


def test_folder_is_walked_in_order_without_litter_or_loops(walk, tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path)
    found = walk(FILES | {"Thumbs.db": b""})
    assert list(found.items()) == [("a.txt", b"one"), ("b/2.txt", b"two")]


@pytest.mark.parametrize("in_memory_bytes", [0, 100])
@pytest.mark.parametrize("mode", ["zip", "w", "w:gz", "w:bz2", "w:xz"])
def test_archive_is_found_by_content(walk, mode, in_memory_bytes, monkeypatch):
    monkeypatch.setattr(archives, "IN_MEMORY_BYTES", in_memory_bytes)
    packed = zipped(FILES) if mode == "zip" else tarred(FILES, mode)
    assert walk({"x": packed}) == {"x/a.txt": b"one", "x/b/2.txt": b"two"}


def test_lone_gzip_is_given_as_it_is(walk):
    packed = gzip.compress(b"one")
    assert walk({"x.gz": packed}) == {"x.gz": packed}


def test_nested_archives_are_opened_three_deep(walk):
    three = tarred({"b": zipped({"c": zipped({"d": b"deep"})})}, "w:gz")
    found = walk({"a": three, "z": zipped({"a": three})})
    assert found["a/b/c/d"] == b"deep"
    assert "nested more than 3 deep" in found["z/a/b/c"]


def test_cp932_name_in_a_zip(walk):
    packed = zipped({"XXXX": b"one"}).replace(b"XXXX", "震源".encode("cp932"))
    assert walk({"x": packed}) == {"x/震源": b"one"}


def test_damaged_member_does_not_stop_the_rest(walk):
    packed = bytearray(zipped({"a": random.Random(1).randbytes(500), "b": b"two"}))
    packed[100] ^= 1
    found = walk({"x": packed})
    assert "CRC" in found["x/a"]
    assert found["x/b"] == b"two"


@pytest.mark.parametrize(
    "damaged",
    [
        zipped(FILES)[:-30],
        tarred(FILES)[:1024],
        tarred(FILES)[:1100],
        tarred(FILES).replace(b"a.txt", b"A.txt", 1),
        tarred(FILES, "w:gz")[:-6],
        tarred({"n" * 100_000: b""}, "w:gz"),
    ],
    ids=["zip", "tar-at-header", "tar-in-header", "tar-checksum", "tar-gz", "huge-header"],
)
def test_damaged_archive_is_an_error_and_the_next_file_is_read(walk, damaged):
    found = walk({"x": damaged, "y": b"next"})
    assert "the archive cannot be read" in found["x"]
    assert found["y"] == b"next"


def test_bomb_is_refused_before_it_is_unpacked(walk):
    assert "over 200 times its size" in walk({"x": zipped({"a": bytes(65 << 20)})})["x"]


def test_spreadsheet_is_not_taken_for_an_archive(walk):
    found = walk({"x": zipped({"xl/workbook.bin": b""}), "y": zipped({"xl/workbook.xml": b""})})
    assert "save the sheet as CSV" in found["x"]
    assert found["y"].startswith(b"PK")


def test_broken_link_and_pipe_in_a_folder_are_errors(walk, tmp_path):
    (tmp_path / "link").symlink_to("nowhere")
    os.mkfifo(tmp_path / "pipe")
    found = walk({})
    assert "No such file" in found["link"]
    assert "not a regular file" in found["pipe"]


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_single_compressed_file_is_unpacked_within_the_limit(walk, compress, monkeypatch):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED_BYTES", 10_000)
    found = walk({"a": compress(b"one"), "b": compress(b"one")[:-9], "c": compress(bytes(1 << 20))})
    assert found["a"] == b"one"
    assert "cannot be read" in found["b"] and "times its size" in found["c"]
