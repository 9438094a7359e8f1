"""Comparing a telegram with JMA's XML Schema. Real telegrams depart from it, so it is no gate."""

import re
from pathlib import Path

from lxml import etree

from jmafeed.errors import JmafeedError
from jmafeed.telegram import terms
from jmafeed.telegram.parser import read_report
from jmafeed.telegram.reading import document
from jmafeed.telegram.reports import Report

_MAX_DEPARTURES = 50
_JMA_NAMESPACE = re.compile(rf"\{{{re.escape(terms.ROOT_NAMESPACE)}[^}}]*\}}")


class Schema:
    """JMA's schema set, from a folder that holds `jmx.xsd`. For one thread at a time."""

    def __init__(self, directory: Path) -> None:
        path = directory / "jmx.xsd"
        if not path.is_file():
            raise JmafeedError(f"{directory} has no jmx.xsd: give the folder of JMA's XSD files")
        try:
            self._schema = etree.XMLSchema(etree.parse(path, etree.XMLParser(no_network=True)))
        except (etree.XMLSyntaxError, etree.XMLSchemaParseError) as error:
            raise JmafeedError(f"{path} cannot be used as a schema: {error}") from None

    def parse(self, raw: bytes) -> Report:
        """Like `parser.parse`, with a warning added for each departure from the schema."""
        root = document.load(raw)
        report = read_report(root)
        self._schema.validate(root)
        departures = [
            f"XSD: line {error.line}: {_JMA_NAMESPACE.sub('', error.message)[:300]}"
            for error in self._schema.error_log
        ]
        warnings = (*report.warnings, *departures[:_MAX_DEPARTURES])
        return report.model_copy(update={"warnings": warnings})
