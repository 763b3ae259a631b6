"""Users' files, turned into scenario fields."""

from fastapi import APIRouter

router = APIRouter(tags=["files"])
