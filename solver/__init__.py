"""The search for a plan: domain objects in, domain objects out.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
