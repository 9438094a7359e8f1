"""From bytes that have arrived to bytes that are safe."""
