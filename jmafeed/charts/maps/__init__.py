"""What every map is made of: projection, coasts, cells and overlays."""
