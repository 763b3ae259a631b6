"""The console's pages."""

from fastapi import APIRouter
from fastapi.responses import RedirectResponse

router = APIRouter(include_in_schema=False)
router.add_api_route("/", lambda: RedirectResponse("/docs"))
