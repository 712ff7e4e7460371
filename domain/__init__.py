"""The dispatcher's world and the planning rules, in plain Python.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
