"""The distances, with their sources, ages and doubts. The estimates can be listed too, and typed over."""

import math
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray
from PySide6.QtWidgets import QComboBox

from app.services.places.distance_summary import DistanceSummary
from app.services.tables.row_edits import Edit, names_for
from app.window.roads.controller import RoadsController
from app.window.roads.coverage_card import CoverageCard
from app.window.tables.distance_listing import DistanceListing
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.grid.listing import Listing
from app.window.tables.rows_page import RowsPage
from app.window.widgets import add_to, button, number, restyle
from domain.distances import distance_edits
from domain.distances.coverage import Suspicion
from domain.messages import tr
from domain.model import Age, Distances, Source
from persistence.tables.table import Column, Table

STORED, SUSPICIOUS, OUT_OF_DATE, ESTIMATED = range(4)


class DistancesPage(RowsPage):
    def __init__(self, roads: RoadsController, table: Table) -> None:
        super().__init__(table, roads.tables, roads.tasks, roads.notifier)
        self.kind_box, self.confirm_button = QComboBox(), button(tr("Mark as still right"))
        self.summaries, self.card = roads.summaries, CoverageCard(roads)
        self._summary: DistanceSummary | None = None
        self._estimates = Distances()  # as they were listed, before any was typed over
        self._is_waiting = False  # the rows cannot be chosen until the summary is ready
        self.search.setPlaceholderText(tr("Search places (Ctrl+F)"))
        self.kind_box.addItems([tr("All stored pairs"), tr("Suspicious"), tr("Out of date"), tr("Estimated")])
        self.kind_box.setAccessibleName(tr("Which pairs are shown"))
        self.confirm_button.setToolTip(tr("The selected pairs keep their figures, and count as current"))
        add_to(self.filters, self.kind_box, self.confirm_button)
        self.confirm_button.hide()
        self.column.insertWidget(1, self.card)
        restyle(self.buttons[self.add], "")

        self.kind_box.currentIndexChanged.connect(self._kind_chosen)
        self.confirm_button.clicked.connect(self._confirm)
        self.confirm_button.setEnabled(False)
        self.delete.enabledChanged.connect(self.confirm_button.setEnabled)
        self.summaries.ready.connect(self._summary_ready)
        self.card.out_of_date_link.clicked.connect(lambda: self._show_only(OUT_OF_DATE))
        self.card.suspicious_link.clicked.connect(lambda: self._show_only(SUSPICIOUS))
        self.card.place_chosen.connect(lambda code: self._show_only(ESTIMATED, code))

    @property
    def is_estimating(self) -> bool:
        return self.kind_box.currentIndex() == ESTIMATED

    def fields(self, columns: list[Column]) -> list[GridField]:
        sources = dict(zip(Source, (tr("Imported"), tr("Typed"), tr("Routed"), tr("Estimated")), strict=True))
        ages = dict(zip(Age, (tr("Current"), tr("Out of date"), tr("Not used")), strict=True))
        age_help = tr(
            "Out of date: a place has moved or the vehicle has changed, and plans still use the pair.\n"
            "Not used: a place has moved so far that plans take an estimate."
        )
        origin, target, km, minutes = (
            stored_field(self.table, c, names=names_for(c, self.tables.current), decimals=1) for c in columns
        )
        return [
            origin,
            target,
            replace(km, value=lambda pair: None if math.isnan(pair.km) else pair.km),
            minutes,
            GridField(tr("Source"), attrgetter("source"), sources.get, room_for=sources[Source.ESTIMATED]),
            GridField(
                tr("Age"),
                attrgetter("age"),
                ages.get,
                help=age_help,
                colour=lambda age: "alert" if age else "",
                room_for=ages[Age.OUT_OF_DATE],
            ),
            GridField(tr("Doubt"), attrgetter("doubt"), self._doubt_text, colour=lambda _: "alert", takes_rest=True),
        ]

    def listing(self, fields: list[GridField]) -> Listing:
        stored, in_place = self.tables.current.distances, self.is_in_place
        summary = self._summary = self.summaries.current(self.is_estimating and not in_place)
        self.card.show_summary(summary)
        if not in_place:
            self._is_waiting = summary is None and self.is_estimating
            self._estimates = summary.estimates if summary and summary.estimates else Distances()
        if self.is_estimating:
            stored = distance_edits.typed_over(self._estimates, stored) if in_place else self._estimates
        return DistanceListing(self.table, stored, fields, summary)

    def wanted(self, listing: Listing) -> NDArray[np.bool_] | None:
        assert isinstance(listing, DistanceListing)
        if self.kind_box.currentIndex() == SUSPICIOUS:
            self._is_waiting = listing.summary is None
            return listing.summary.suspicions > 0 if listing.summary else np.zeros(len(listing.stored), bool)
        return listing.stored.pairs["age"] != Age.CURRENT if self.kind_box.currentIndex() == OUT_OF_DATE else None

    def edits(self, edits: Sequence[Edit]) -> Sequence[Edit]:
        return distance_edits.over_estimates(self.current.distances, edits)

    def may_delete(self) -> bool:
        return not self.is_estimating

    def clear_filters(self) -> None:
        super().clear_filters()
        self.kind_box.setCurrentIndex(STORED)

    def reveal_last(self) -> None:
        if self.is_estimating:
            self.clear_filters()
        super().reveal_last()

    def summary(self) -> str:
        if self._is_waiting:
            return ""
        rows = super().summary()
        if self.is_estimating and len(self.model.rows) and not self.tables.is_read_only:
            return tr("{rows} · Estimates are not stored. Type over one to store your own figure.", rows=rows)
        return rows

    def update_texts(self) -> None:
        super().update_texts()
        self.view.empty_text = self._empty_text() or self.view.empty_text

    def _empty_text(self) -> str:
        kind, summary = self.kind_box.currentIndex(), self._summary
        if self._is_waiting:
            return tr("Checking the distances…")
        if kind == ESTIMATED and summary and summary.coverage.estimated and not self._estimates:
            return tr("There are too many estimates to list. Get road distances, or import them.")
        if self.search.text() and len(self.model.rows.stored):
            return ""
        return (
            tr("No distances are stored yet. Get road distances, import a file, or add a row."),
            tr("No pair looks suspicious."),
            tr("No pair is out of date."),
            tr("No pair is estimated."),
        )[kind]

    def _doubt_text(self, doubt: tuple[Suspicion, float] | None) -> str | None:
        if doubt is None:
            return None
        kind, figure = doubt
        if kind is Suspicion.SHORTER_THAN_STRAIGHT:
            return tr("Shorter than the straight line, {km} km", km=number(figure, 1))
        if kind is Suspicion.UNLIKE_THE_WAY_BACK:
            return tr("Far from the way back, {km} km", km=number(figure, 1))
        if math.isinf(figure):
            return tr("Impossible speed: it takes no time")
        return tr("Impossible speed, {speed} km/h", speed=number(figure))

    def _show_only(self, kind: int, search: str = "") -> None:
        self.search.setText(search)
        self.kind_box.setCurrentIndex(kind)

    def _confirm(self) -> None:
        tables, rows = self.tables.current, self.model.rows.order[self.view.selected_rows()]
        after = replace(tables, distances=distance_edits.confirmed(tables.distances, rows))
        self.tables.change(tr("Mark distances as still right"), after)

    def _kind_chosen(self) -> None:
        self.confirm_button.setVisible(self.kind_box.currentIndex() == OUT_OF_DATE)
        self.refill()
        self.view.scrollToTop()

    def _summary_ready(self) -> None:
        """Rows that are already on screen stay as they are, since one may be open for typing."""
        rows = self.model.rows
        if self._summary and not self._is_waiting:
            return
        if self._is_waiting or not self.isVisible() or not isinstance(rows, DistanceListing):
            self.refill()
        elif summary := self.summaries.current():
            self._summary = summary
            self.card.show_summary(summary)
            checked = DistanceListing(self.table, rows.stored, rows.fields, summary)
            checked.order = rows.order
            self.model.update(checked)
            self.view.fit_columns()
