"""The child process that draws one chart for the page, and writes its file to stdout.

Its arguments are the kind, the format, and the keywords of `chart_request` as JSON.
"""

import json
import sys

from jmafeed.api.data import CatalogData
from jmafeed.api.plot.draw import image
from jmafeed.api.plot.request import chart_request
from jmafeed.charts.flags import ImageFormat
from jmafeed.errors import JmafeedError
from jmafeed.settings import load_settings
from jmafeed.web.page.children import REFUSED


def main(kind: str, format: str, keywords: str) -> None:
    try:
        request = chart_request(kind, json.loads(keywords))
        content = image(CatalogData(load_settings()), request, ImageFormat(format))
    except JmafeedError as error:
        json.dump({"cause": str(error)}, sys.stdout)
        sys.exit(REFUSED)
    sys.stdout.buffer.write(content)


if __name__ == "__main__":
    main(*sys.argv[1:])
