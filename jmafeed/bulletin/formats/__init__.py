"""One module for each format of bulletin, and the values that they share."""
