"""Asks a peer a question, through its worker."""

import json
from collections.abc import Sequence
from typing import Any

from .processes import Limits, RunError, run
from .settings import Settings

# For starting Python and importing the peer, so that the peer has the whole time limit to itself.
START_SECONDS = 5


def ask(worker: str, arguments: Sequence[object], settings: Settings, *, one_core: bool) -> Any:
    """Return the JSON that the worker prints last, or raise RunError."""
    command = [settings.peer_python, "-m", f"{__package__}.workers.{worker}", *arguments]
    limits = Limits(settings.time_limit + START_SECONDS, settings.peer_gigabytes, one_core)
    output = run(command, limits).output
    try:
        return json.loads(output.splitlines()[-1])
    except (IndexError, ValueError):
        raise RunError("printed no answer") from None
