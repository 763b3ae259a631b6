"""The Celery worker, which runs the parts of jobs."""
