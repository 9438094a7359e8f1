"""Models that jmafeed does not bring: an entry point, `module:Class`, or an object."""

import hashlib
import importlib
import pkgutil
import re
import sys
from collections.abc import Callable
from functools import cache, partial
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.models.contract import CheckedModel, NamedModel, Package

IMPORT_PATH = re.compile(r"(?P<module>\w+(\.\w+)*):\w+(\.\w+)*")


def from_entry_point(entry: EntryPoint, default: Package) -> NamedModel:
    """A model that is credited to the package which installed it."""
    package = Package(entry.dist.name, entry.dist.version) if entry.dist else default
    # Without its distribution, the entry point can be sent to another process.
    bare = EntryPoint(entry.name, entry.value, entry.group)
    return NamedModel(entry.name, partial(_installed, bare), package)


def from_import_path(path: str) -> NamedModel:
    """`module:Class`, from the working directory or else Python's path.

    Unless the class has a `version`, a digest of the module's file serves as one, so that a worker
    does not go on using a fit that older code made.
    """
    if not (match := IMPORT_PATH.fullmatch(path)) or match["module"].endswith(".py"):
        raise ForecastError(f"write the model {path!r} as module:Class, with no folder and no .py")
    module = match["module"]
    try:
        _import_from_working_directory(module)
        found = pkgutil.resolve_name(path)
    except Exception as error:
        raise _load_error(path, error) from error
    package = Package(module, str(getattr(found, "version", None) or _source_digest(module)))
    return NamedModel(path, partial(_checked, path, lambda: found), package)


def from_object(model: Any) -> NamedModel:
    """An object, or a class that takes no arguments. It is named by its `name`, or its class."""
    kind = model if isinstance(model, type) else type(model)
    name = own if isinstance(own := getattr(model, "name", None), str) and own else kind.__name__
    package = Package(kind.__module__, str(getattr(model, "version", "")))
    return NamedModel(name, partial(_checked, name, lambda: model), package)


def _installed(entry: EntryPoint) -> CheckedModel:
    return _checked(entry.name, entry.load)


def _checked(name: str, load: Callable[[], Any]) -> CheckedModel:
    """Check what `load` gives: a model, or a class or function that makes one."""
    try:
        found = load()
        makes_one = isinstance(found, type) or (callable(found) and not hasattr(found, "fit"))
        model = found() if makes_one else found
    except Exception as error:
        raise _load_error(name, error) from error
    return CheckedModel(name, model)


def _load_error(name: str, error: Exception) -> ForecastError:
    return ForecastError(f"the model {name!r} does not load: {error!r}")


def _import_from_working_directory(module: str) -> None:
    """Look there first, as `python -m` does. Afterwards it comes last, and so hides no library."""
    directory = str(Path.cwd())
    importlib.invalidate_caches()
    sys.path.insert(0, directory)
    try:
        importlib.import_module(module)
    finally:
        sys.path.remove(directory)
    if directory not in sys.path:
        sys.path.append(directory)


@cache
def _source_digest(module: str) -> str:
    """Cached, since a running program keeps the code that it imported when the file is edited."""
    file = getattr(sys.modules[module], "__file__", None)
    if not file or not Path(file).is_file():
        return ""
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:12]
