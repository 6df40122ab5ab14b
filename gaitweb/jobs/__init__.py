"""Background work. The database row is the job; the broker only carries a hint."""
