"""Which orders are to be delivered, by their status, a column of ticks, or a line through them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from enum import StrEnum
from functools import lru_cache

from domain.messages import msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.records.rows import SKIPPED, Reason, SheetReading, SheetRow
from persistence.tables.cells import YesNo, is_placeholder
from persistence.tables.cells.kind import BadCell, either, folded

STATUSES = "Status"
"""In matches, it stands where the other names have their table."""


class OrderStatus(StrEnum):
    OPEN = "open"
    CANCELLED = "cancelled"
    REJECTED = "rejected"
    BLOCKED = "blocked"
    DELIVERED = "delivered"


# One such word holds an order back, whatever stands beside it.
_STOPPING = {
    OrderStatus.CANCELLED: r"cancell?(?:ed|ation)?|canc|cxl|void(?:ed)?|deleted|withdrawn|anul|anulacja|rezygnacja|"
    r"(?:anulowan|odwolan|usuniet|wycofan|skasowan|stornowan)\w*|storno|stornierung|storniert|abgesagt|absage|"
    r"geloe?scht|annulliert|entfae?llt|zurue?ckgezogen",
    OrderStatus.REJECTED: r"rejected|refused|declined|denied|odrzucon\w*|odmowa|abgelehnt|zurue?ckgewiesen",
    OrderStatus.BLOCKED: r"(?:credit)?(?:block(?:ed)?|hold)|onhold|held|suspended|stopped|blokada|"
    r"(?:zablokowan|wstrzyman|zawieszon)\w*|gesperrt|\w*sperre|blockiert|angehalten|zurue?ckgestellt",
    OrderStatus.DELIVERED: r"delivered|completed|fulfilled|done|closed|invoiced|billed|shipped|"
    r"(?:dostarczon|zrealizowan|wykonan|zakonczon|zamkniet|zafakturowan)\w*|(?:aus|be)?geliefert|erledigt|"
    r"abgeschlossen|geschlossen|fakturiert|abgerechnet|zugestellt",
}
# But not beside one of these: "partly delivered", "block lifted".
_QUALIFYING = re.compile(
    r"\b(?:not?|non|un|part\w*|if|be|request\w*|pending|lifted|removed|released|revoked|nie|bez|brak|czesc\w*|do|"
    r"prosba|wniosek|zdjet\w*|cofniet\w*|nicht|keine?|ohne|teil\w*|wird|zu|angefragt|beantragt|aufgehoben)\b|\?"
)
# An order is delivered only if every word is one of these: "pending approval" is not.
_OPEN = re.compile(
    r"(?:(?:open|new|active|valid|ok|confirmed|approved|accepted|released|planned|unplanned|scheduled|unscheduled|"
    r"ordered|order|placed|booked|entered|created|submitted|firm|pending|outstanding|ready|changed|amended|updated|"
    r"normal|standard|urgent|in progress|in process|processing|(?:un|not |not yet |to be )(?:delivered|planned)|"
    r"(?:awaiting|for|to) (?:deliver|delivery|dispatch|plan|planning)|deliver|"
    r"(?:now|otwart|aktywn|potwierdzon|zatwierdzon|zaakceptowan|przyjet|zaplanowan|planowan|zlozon|zamowion|zwolnion|"
    r"oczekujac|gotow|zmienion|wprowadzon|piln|normaln|nie ?zrealizowan|nie ?dostarczon)[aeoy]|zamowienie|"
    r"(?:do|w|w trakcie) (?:realizacji|dostawy|dostarczenia|zaplanowania|toku)|w trakcie|"
    r"offen|neu|aktiv|besta?e?tigt|freigegeben|genehmigt|angenommen|erfasst|angelegt|bestellt|(?:ein)?geplant|"
    r"disponiert|bereit|lieferbereit|geae?ndert|ausstehend|dringend|auftrag|in bearbeitung|in arbeit|zu liefern|"
    r"(?:noch )?nicht (?:be|aus)?geliefert) ?)+"
)
_FAILED = re.compile(r"fail|abort|nieudan|przerwan|fehlgeschlagen|abgebrochen|abbruch")
_ACCEPTED = re.compile(
    r"ok|valid|normal|confirmed|accepted|approved|(?:potwierdzon|zatwierdzon|przyjet)\w|besta?e?tigt"
)
_REASONS = {
    OrderStatus.CANCELLED: Reason(msg("cancelled"), cancels=True),
    OrderStatus.REJECTED: Reason(msg("rejected"), cancels=True),
    OrderStatus.BLOCKED: Reason(msg("blocked or on hold"), cancels=True),
    OrderStatus.DELIVERED: Reason(msg("already delivered"), cancels=True, is_delivered=True),
}
_NOT_CONFIRMED = Reason(msg("not confirmed"), cancels=True)
_STRUCK = Reason(msg("struck through"), cancels=True)
_UNKNOWN = Reason(
    msg("of an unknown status"),
    remedy=msg("Say what the status means{option:option}.", option=either(("--match STATUS=open", "STATUS=cancelled"))),
)


@lru_cache(maxsize=4096)
def status_named(text: str) -> OrderStatus | None:
    """None unless it is certain."""
    words = " ".join(re.findall(r"[^\W\d_]+|\?", folded(text)))
    if _OPEN.fullmatch(words):
        return OrderStatus.OPEN
    found = (status for status, pattern in _STOPPING.items() if re.search(rf"\b(?:{pattern})\b", words))
    return None if _QUALIFYING.search(words) else next(found, None)


class StatusReader:
    def __init__(self, reading: SheetReading, matches: Mapping[tuple[str, str], str]) -> None:
        self.reading, self.matches, layout = reading, matches, reading.layout
        self._columns = [at for at, role in enumerate(layout.roles) if role in ("status", "cancelled", "confirmed")]
        # A column that nobody has filled in says nothing.
        self._columns = [at for at in self._columns if any(row.cells[at] is not None for row in reading.rows)]
        self._headers = layout.headers(reading.sheet) if self._columns else []

    def reason(self, row: SheetRow) -> Reason | None:
        """Why it is not to be delivered, if it is not."""
        if row.reason is SKIPPED:
            return SKIPPED
        if row.number in self.reading.sheet.struck_rows:
            return _STRUCK
        found = [reason for at in self._columns if (reason := self._of_cell(row, at))]
        if (notes := row.values.get("notes")) and not self.reading.layout.is_clean:
            if status_named(notes) is OrderStatus.CANCELLED and len(notes.split()) == 1:
                found.append(_REASONS[OrderStatus.CANCELLED].saying(notes))
            elif status_named(notes) is OrderStatus.CANCELLED and not found:
                row.warn(msg("Its note says “{notes}”, but it will be planned. Remove it if it is void.", notes=notes))
        return max(found, key=lambda reason: reason.cancels, default=row.reason)

    def _of_cell(self, row: SheetRow, at: int) -> Reason | None:
        role, header, text = self.reading.layout.roles[at], self._headers[at], grid.shown(row.cells[at])
        text = "" if is_placeholder(text) and "?" not in text else " ".join(text.split())
        if not text and role != "confirmed":
            return None
        name = text if role == "status" else f"{header}: {text or '-'}"
        status, answer = status_named(text), _yes_or_no(text)
        if role == "confirmed" and answer is not None:
            return None if answer else _NOT_CONFIRMED.saying(name)
        if role == "cancelled" and answer is not None:
            meant = status_named(header)  # the column may be Delivered, or Blocked
            status = OrderStatus.OPEN if not answer else meant if meant in _REASONS else OrderStatus.CANCELLED
        match = self.matches.get((STATUSES, name))
        if status is None:
            self.reading.unknown_statuses.setdefault((name, status_named(match or "") or ""), set()).add(row.number)
        if match == SKIP:
            return SKIPPED
        status = OrderStatus.OPEN if match == NEW else status_named(match or "") or status
        return None if status is OrderStatus.OPEN else (_REASONS[status] if status else _UNKNOWN).saying(name)


@lru_cache(maxsize=256)
def _yes_or_no(text: str) -> bool | None:
    with suppress(BadCell):
        return YesNo().read(text)
    return None


def why_not_delivered(row: SheetRow) -> Reason | None:
    """For a row of Deliveries. Its litres count, unless it is void or its status denies them."""
    text = row.text_of("status")
    if row.reason or row.number in row.reading.sheet.struck_rows:
        return row.reason or _STRUCK
    if row.litres and status_named(text) is OrderStatus.CANCELLED:
        return _REASONS[OrderStatus.CANCELLED].saying(text)
    is_denied = status_named(text) not in (None, OrderStatus.DELIVERED) or _FAILED.search(folded(text))
    # Beside the planned litres, the state is the one that was printed before the delivered ones were filled in.
    if row.litres and is_denied and not _ACCEPTED.fullmatch(folded(text)) and "planned" not in row.reading.layout.roles:
        fault = msg("Its status is “{status}”, but it has delivered litres. Correct one of them; 0 l is a failure.")
        row.fault(fault.format(status=text), "litres")
    return None
