"""Puts the routes together."""

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from api import conversions, estimates, jobs, openapi, problems, reference, submissions
from api.access import require_local_caller
from api.console import routes as console
from core.registry import SUBMISSIONS
from core.version import __version__
from store.broker import Broker
from store.database import Database
from store.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Arcguard",
        version=__version__,
        summary="epfd from non-GSO constellations into GSO earth stations, judged against Article 22.",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        dependencies=[Depends(require_local_caller)],
        responses=openapi.PROBLEM_RESPONSES,
    )
    app.state.database, app.state.broker = Database(settings.database_url), Broker(settings.broker_url)
    for router in (jobs.router, estimates.router, *map(submissions.router_for, SUBMISSIONS), reference.router):
        app.include_router(router)
    app.include_router(conversions.router)
    app.include_router(console.router)
    problems.install(app)
    openapi.add_schemas(app)
    return app
