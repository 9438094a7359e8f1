"""Any parameters of a chart give arguments that a process can take and that name no file.

python -m fuzz.plot_arguments CORPUS_FOLDER -max_total_time=300
"""

import json
import sys

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.api.errors import ArgumentError
    from jmafeed.charts.kinds import KINDS, Subject
    from jmafeed.domain.selection import Selection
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
    except ArgumentError as error:
        assert str(error).isprintable()
        return
    assert all(b"\0" not in each.encode() for each in arguments)
    keywords = json.loads(arguments.keywords)
    assert not keywords.keys() & {"out", "overlay", "file", "catalog"}
    assert isinstance(keywords.get("polygon", []), list)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
