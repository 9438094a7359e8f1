"""The DMDATA.JP subscription: sockets for what is live, lists and archives for what was missed."""
