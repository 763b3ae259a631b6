import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

for name in ("ARCGUARD_DATABASE_URL", "ARCGUARD_BROKER_URL", "ARCGUARD_URL", "FORCE_COLOR"):
    os.environ.pop(name, None)  # never let a test reach a developer's own service
