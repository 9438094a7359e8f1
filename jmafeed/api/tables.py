"""The public views as pandas DataFrames."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.errors import MissingExtra
from jmafeed.api.filters import selection_of
from jmafeed.catalog.query.views import ViewName, load_view

if TYPE_CHECKING:
    from pandas import DataFrame

# By PostgreSQL's type, so that a column's dtype does not depend on the rows that were selected.
_DTYPES = {
    "timestamptz": "datetime64[us, UTC]",
    **dict.fromkeys(("float4", "float8", "numeric"), "float64"),
    **dict.fromkeys(("int2", "int4", "int8"), "Int64"),
    "bool": "boolean",
    "text": "string",
}


def data_frame(data: CatalogData, view: ViewName, filters: Mapping[str, Any]) -> "DataFrame":
    """The view's rows for the earthquakes that pass the filters."""
    selection = selection_of(filters)
    try:
        import pandas
    except ImportError as error:
        raise MissingExtra(
            f"{view}() returns a DataFrame, which needs pandas: pip install 'jmafeed[pandas]'"
        ) from error
    columns = read_selected(
        data, selection, lambda connection: load_view(connection, view, selection)
    )
    return pandas.DataFrame(
        {
            column.name: pandas.Series(column.values, dtype=_DTYPES.get(column.sql_type, object))
            for column in columns
        }
    )
