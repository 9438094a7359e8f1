"""What it takes to run unattended: supervision, logs, status and systemd."""
