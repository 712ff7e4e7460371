"""Legal, unique names for sheets and files, whatever a tanker or a driver is called."""

import re

# What is forbidden, and the greatest length. Files go by Windows' rules, which are the strictest. They follow a
# prefix, so CON and the like are harmless.
_NOT_TEXT = r"\x00-\x1f\ud800-\udfff\ufffe\uffff"
SHEET_RULES = rf"[\\/*?:\[\]'{_NOT_TEXT}]", 31
FILE_RULES = rf'[\\/*?:"<>|{_NOT_TEXT}]', 48


class UniqueNames:
    def __init__(self, rules: tuple[str, int], *reserved: str) -> None:
        (self._forbidden, self._longest), self._taken = rules, set(reserved)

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
        return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip(". ") or "-"
