"""Puts the routes together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from api.common import problems
from api.common.endings import Endings
from api.console import routes as console
from api.drawing.pool import Drawers
from api.middleware.access import Guard
from api.middleware.addressing import HeadAsGet, Prefix
from api.middleware.metrics import Metrics
from api.middleware.observing import Observer
from api.routes import conversions, estimates, jobs, openapi, operations, organisation, reference, results, submissions
from core.studies.registry import SUBMISSIONS
from core.version import __version__
from store.broker import Broker
from store.database import Database
from store.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Arcguard",
        version=__version__,
        summary="epfd from non-GSO constellations into GSO earth stations, judged against Article 22.",
        description="POST a scenario to `/v1/jobs`, wait on the job with `?wait=`, then fetch its result and files.",
        servers=[{"url": settings.path_prefix}] if settings.path_prefix else None,
        root_path_in_servers=False,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        responses=openapi.PROBLEM_RESPONSES,
        generate_unique_id_function=lambda route: route.name,
        lifespan=_lifespan,
    )
    database, broker = Database(settings.database_url), Broker(settings.broker_url, settings.ca_file)
    app.state.settings, app.state.database, app.state.broker = settings, database, broker
    app.state.endings = Endings(settings.database_url)
    app.state.metrics = Metrics(database, broker, settings.database_disk)
    app.state.large_uploads, app.state.mask_checks, app.state.file_readers = (asyncio.Semaphore(2) for _ in range(3))
    app.state.drawers = Drawers(settings)
    for router in (jobs.router, estimates.router, results.router, *map(submissions.router_for, SUBMISSIONS)):
        app.include_router(router)
    for router in (conversions.router, organisation.router, reference.router, operations.router, console.router):
        app.include_router(router)
    app.add_middleware(HeadAsGet)  # a request meets these last to first
    app.add_middleware(Guard, database, settings)
    app.add_middleware(Observer, app.state.metrics)
    app.add_middleware(Prefix, settings.path_prefix)
    problems.install(app)
    openapi.complete(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    listener = asyncio.create_task(app.state.endings.listen())
    yield
    listener.cancel()
    await app.state.drawers.stop()
