"""The space-time ETAS model: every earthquake is background, or the offspring of an earlier one."""
