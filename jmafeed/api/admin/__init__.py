"""The work that changes the catalog or looks after its database. It needs the owner's role."""
