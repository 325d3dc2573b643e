"""The files that every page is made of, and the policy that lets only its own script run."""

import base64
import hashlib
from functools import cache
from importlib import resources


def policy() -> str:
    """Nothing may be fetched. A page that embeds this one needs the same."""
    digest = base64.b64encode(hashlib.sha256(part("page.js").encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"


@cache
def part(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")
