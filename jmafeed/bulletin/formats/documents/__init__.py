"""Bulletins that are no lines of text: XML, JSON and workbooks."""
