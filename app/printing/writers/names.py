"""Legal, unique names for sheets and files, whatever a tanker or a driver is called."""

import re


class UniqueNames:
    def __init__(self, forbidden: str, longest: int, taken: set[str]) -> None:
        self._forbidden, self._longest, self._taken = forbidden, longest, taken

    @classmethod
    def of_sheets(cls) -> "UniqueNames":
        return cls(r"[\\/*?:\[\]'\x00-\x1f]", 31, {"history"})  # Excel keeps that name for itself

    @classmethod
    def of_files(cls) -> "UniqueNames":
        """By Windows' rules, which are the strictest. They follow a prefix, so CON and the like are harmless."""
        return cls(r'[\\/*?:"<>|\x00-\x1f]', 48, set())

    def unique(self, wanted: str) -> str:
        stem = re.sub(self._forbidden, "-", wanted)
        name, count = self._cut(stem, self._longest), 1
        while name.casefold() in self._taken:
            count += 1
            name = self._cut(stem, self._longest - len(f" ({count})")) + f" ({count})"
        self._taken.add(name.casefold())
        return name

    def _cut(self, text: str, length: int) -> str:
        """Both count in UTF-16, where some letters take two places."""
        return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore").strip(". ") or "-"
