"""Reading a telegram's XML into the values of a report."""
