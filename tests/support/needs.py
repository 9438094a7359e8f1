"""What some tests need from outside the repository. Without it they skip, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

_BESIDE_CHECKOUT = Path(__file__).resolve().parents[3] / "shared" / "data"
# The variable cannot start with JMAFEED_, since the settings claim every such name.
SHARED_DATA = Path(os.environ.get("JMA_TEST_DATA") or _BESIDE_CHECKOUT).expanduser().resolve()


def not_found(path):
    """What tests and benchmarks say of real data that is not there."""
    return f"{path} is missing: set JMA_TEST_DATA, as docs/how-to/test-with-real-data.md describes"


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative=""):
    """A path under the real data. Call it in a test or fixture, not at import."""
    if not (path := SHARED_DATA / relative).exists():
        missing(not_found(path))
    return path


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if found is None:
        missing(f"{name} is not installed")
    return found
