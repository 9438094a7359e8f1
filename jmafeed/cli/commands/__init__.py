"""The commands. Each parses its flags, calls `jmafeed.api`, and prints.

To add one, write a module whose `app = typer.Typer()` holds it, and give it a line here.
"""

# For each command, in the order of `jmafeed --help`: its module, and its line there.
COMMANDS = {
    "run": ("service", "Run the daemon until SIGTERM or Ctrl-C."),
    "demo": ("service", "Run the daemon offline, on a synthetic sequence."),
    "status": ("status", "Show sources, catalog, coverage, consumers and problems."),
    "parse": ("parse", "Print one line of JSON for each telegram."),
    "import": ("admin.imports", "Add telegrams and bulletins to the catalog."),
    "withdraw": ("admin.imports", "Take back a bulletin that was imported by mistake."),
    "fetch": ("admin.fetch", "Download JMA's past bulletins and daily lists, and import them."),
    "backfill": ("admin.fetch", "Fetch again what the sources still offer, from a day on."),
    "stations": ("admin.stations", "Import station positions, for the intensity charts."),
    "epicentre-names": ("admin.stations", "Import JMA's English names of epicentral regions."),
    "layers": ("admin.layers", "Store, list and remove the layers of maps."),
    "link": ("admin.links", "Force or forbid that two listings are one earthquake."),
    "export": ("export", "Write the earthquakes that pass the filters."),
    "events": ("events", "Print the event log as CloudEvents."),
    "cursor": ("events", "Set where a webhook or NATS goes on in the event log."),
    "stats": ("stats", "Count, b-value, completeness, Omori decay and more."),
    "plot": ("plot", "Draw a chart as PNG, SVG or PDF."),
    "config": ("service", "Check the settings."),
    "db": ("admin.database", "Look after the database."),
    # Forecasts
    "outlook": ("forecasts.outlook", "Give the chance of an earthquake in an area and window."),
    "renewal": ("forecasts.renewal", "Give the chance of a great earthquake that recurs."),
    "forecast": ("forecasts.forecast", "Write one forecast as ForecastML."),
    "evaluate": ("forecasts.evaluate", "Run the CSEP tests on a forecast file."),
    "backtest": ("forecasts.backtest", "Forecast and test past rounds."),
    "submit": ("forecasts.submit", "Enter an outside forecast in the experiment."),
    "forecasts": ("forecasts.stored", "List the experiment's forecasts, or write one out."),
    "worker": ("forecasts.worker", "Issue and score forecasts until SIGTERM or Ctrl-C."),
}
