"""Other people's programs, from the `oracles` extra."""

from importlib import import_module

from tests.support.needs import missing


def oracle(module):
    try:
        return import_module(module)
    except ModuleNotFoundError:
        return missing(f"{module} is not installed")
