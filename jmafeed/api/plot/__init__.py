"""Drawing a chart: checking the request, loading its subject, and making the figure."""
