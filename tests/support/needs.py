"""What some tests need from outside the repository. Without it they skip, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative=""):
    """A path under the real data. Call it in a test or fixture, not at import."""
    if not SHARED_DATA.is_dir():
        missing("the real telegrams and catalogs are not in ../shared/data")
    return SHARED_DATA / relative


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if found is None:
        missing(f"{name} is not installed")
    return found
