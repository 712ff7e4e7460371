"""The commands, the window and the jobs that they share.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
