"""What a user can ask for, as Python. The command line, the page and notebooks all call this.

Each module answers one question, with a function whose first argument is a `CatalogData`. The
package imports none of them, so that a light command loads only its own.
"""
