"""Any bytes give a report that survives JSON, or a printable cause.

python -m fuzz.telegram CORPUS_FOLDER -max_total_time=300
"""

import sys

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.telegram.parser import examine


def read(raw):
    _, report, problem = examine(raw)
    if report is None:
        assert problem.isprintable()
    else:
        assert type(report).model_validate_json(report.model_dump_json()) == report


def mutate(raw, max_size, seed):
    """Most random edits only break the XML, so most are kept to the text after one tag."""
    start = raw.find(b">", seed % (len(raw) + 1)) + 1
    end = raw.find(b"<", start)
    if seed % 4 == 0 or not 0 < start < end:
        return atheris.Mutate(raw, max_size)
    return (raw[:start] + atheris.Mutate(raw[start:end], end - start + 8) + raw[end:])[:max_size]


if __name__ == "__main__":
    atheris.Setup(sys.argv, read, custom_mutator=mutate)
    atheris.Fuzz()
