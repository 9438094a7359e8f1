"""Any parameters of a chart give arguments that a process can take and that name no file.

python -m fuzz.plot_arguments CORPUS_FOLDER -max_total_time=300
"""

import sys

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.charts.kinds import KINDS, Subject
    from jmafeed.domain.selection import Selection, SelectionError
    from jmafeed.web.page.plot_arguments import plot_arguments

FILTERS = [name.replace("_", "-") for name in Selection.model_fields] + ["event-kind", "area"]


def read(raw):
    first, *parts = raw.decode(errors="surrogateescape").split("&")
    kind = list(KINDS.values())[sum(map(ord, first)) % len(KINDS)]
    names = ["format", *(option.name for option in kind.options)]
    names += FILTERS if kind.subject is Subject.CATALOG else []
    parameters = {names[ord(part[0]) % len(names)]: part[1:] for part in parts if part}
    try:
        arguments = plot_arguments(kind.name, parameters)
    except SelectionError as error:
        assert str(error).isprintable()
        return
    assert all(each.startswith("--") and b"\0" not in each.encode() for each in arguments[2:])
    flags = dict(each[2:].split("=", 1) for each in arguments[2:])
    assert flags["out"] == "-" and not flags.keys() & {"overlay", "file", "catalog"}
    assert set(flags.get("polygon", "")) <= set("0123456789-., ")


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
