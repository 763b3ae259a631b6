"""What the service keeps: PostgreSQL is the truth, and the broker only wakes workers."""
