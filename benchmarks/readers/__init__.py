"""What readers cost the daemon."""
