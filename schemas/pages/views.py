"""The page of SQL views, from the comments that the migrations put on them."""

from itertools import groupby

from schemas.pages.markdown import code, page, table

INTRODUCTION = """\
These are in the schema `jmafeed`. [Query the catalog with SQL](../how-to/query-with-sql.md) shows
how to connect, and how to read their values.
"""

# Each of these views repeats many columns of another, which are described only there.
_LIKE = {"origins": "earthquakes", "revisions": "earthquakes", "evaluations": "forecasts"}

_COLUMNS = """
SELECT relname AS view, obj_description(c.oid, 'pg_class') AS about, attname AS name,
       format_type(atttypid, atttypmod) AS type, col_description(c.oid, attnum) AS meaning
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
WHERE relnamespace = 'jmafeed'::regnamespace
ORDER BY relname, attnum
"""
_FUNCTIONS = """
SELECT format('%s(%s)', proname, pg_get_function_identity_arguments(oid)) AS call,
       obj_description(oid, 'pg_proc') AS about
FROM pg_proc WHERE pronamespace = 'jmafeed'::regnamespace
ORDER BY proname
"""


def _cells(column):
    return code(column["name"]), column["type"], column["meaning"]


async def column_meanings(connection):
    """For each view, the comment on each of its columns."""
    meanings = {}
    for row in await connection.fetch(_COLUMNS):
        meanings.setdefault(row["view"], {})[row["name"]] = row["meaning"]
    return meanings


async def views_page(connection):
    blocks = []
    columns = await connection.fetch(_COLUMNS)
    for (view, about), own in groupby(columns, key=lambda row: (row["view"], row["about"])):
        like = _LIKE.get(view)
        described = {_cells(row) for row in columns if row["view"] == like}
        rows = [_cells(row) for row in own]
        new = [row for row in rows if row not in described]
        blocks += [f"## {view}", about, table(("Column", "Type", "Meaning"), new)]
        if same := ", ".join(row[0] for row in rows if row in described):
            blocks.append(f"It also has these columns of [`{like}`](#{like}): {same}.")
    functions = ((code(row["call"]), row["about"]) for row in await connection.fetch(_FUNCTIONS))
    return page(
        "SQL views",
        "the comments in the migrations",
        INTRODUCTION,
        *blocks,
        "## Functions",
        table(("Function", "Returns"), functions),
    )
