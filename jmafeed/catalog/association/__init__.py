"""Which listings are one earthquake, and which origin is preferred. No I/O."""
