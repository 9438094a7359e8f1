"""Where, when and for which magnitudes a forecast is made, and its rates."""
