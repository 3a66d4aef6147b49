"""Where a kernel listens, chosen so that kernels which start together cannot take each other's place."""

import os
import secrets
import tempfile
from pathlib import Path
from typing import Any

import zmq
from jupyter_client import KernelManager


def address() -> dict[str, str]:
    """Return the settings of a kernel manager for sockets that are files, or none where that cannot be.

    Jupyter finds free TCP ports, and the kernel binds them seconds later. It dies if one has been taken.
    """
    path = Path(tempfile.gettempdir()) / f"kernel-{secrets.token_hex(6)}"
    if os.name != "posix" or len(os.fsencode(f"{path}-1")) > zmq.IPC_PATH_MAX_LEN:
        return {}
    return {"transport": "ipc", "ip": str(path)}


def manager(**settings: Any) -> KernelManager:
    """Return a kernel manager with an address of its own."""
    return KernelManager(**settings, **address())
