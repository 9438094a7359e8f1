"""The commands that change the catalog or look after its database."""
