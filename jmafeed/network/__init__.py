"""How jmafeed speaks to other servers: the HTTP policy, and waiting before a retry."""
