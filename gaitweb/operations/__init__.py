"""Running an installation: backup, restore, reprocessing, checks and monitoring."""
