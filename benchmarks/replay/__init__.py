"""An earthquake sequence through the whole service, after which all its readers must agree."""
