"""Above the distances: where they come from, what is lacking, and better settings for the estimates."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy

from app.services.places.distance_summary import DistanceSummary
from app.window.roads.controller import RoadsController
from app.window.roads.coverage_bar import CoverageBar, Swatch
from app.window.roads.lacking_dialog import LackingDialog
from app.window.widgets import RIGHT, STRETCH, add_to, button, hbox, label, link, number, tip, vbox
from domain.distances.coverage import places_of
from domain.messages import some, tr, tr_n
from domain.model import Settings


class CoverageCard(QFrame):
    place_chosen = Signal(str)  # to see its estimates

    def __init__(self, roads: RoadsController) -> None:
        super().__init__()
        self.roads, self.tables, self.tasks, self.notifier = roads, roads.tables, roads.tasks, roads.notifier
        self.setObjectName("card")
        self._summary: DistanceSummary | None = None
        self.headline, self.source = label(tr("Checking the distances…"), "strong"), label(style="muted")
        self.source.setAlignment(RIGHT)
        self.get_button, self.bar = button(tr("Get road distances…"), primary=True), CoverageBar()
        self._kinds = {
            "typed": (tr("Typed"), tr("Entered on this screen")),
            "imported": (tr("Imported"), tr("Read from a file")),
            "routed": (tr("Routed"), tr("From the map file or the server")),
            "reversed": (tr("Reversed"), tr("Taken from the way back")),
            "estimated": (tr("Estimated"), tr("From the straight line")),
        }
        self.legend = {kind: label() for kind in self._kinds}
        self.out_of_date_link, self.suspicious_link = link(), link()
        self.out_of_date_link.setToolTip(tr("A place has moved, or the vehicle has changed"))
        self.credit = label(tr("© OpenStreetMap contributors"), "muted")
        self.lacking, self.lacking_link = label(), link(tr("List the places…"))
        self.estimating, self.fit_link = label(), link(tr("Use these"))
        self._lay_out()

        self.get_button.clicked.connect(lambda: roads.ask())
        self.lacking_link.clicked.connect(self._list_lacking)
        self.fit_link.clicked.connect(self._use_fit)
        roads.changed.connect(self._update_buttons)
        self.tasks.busy_changed.connect(self._update_buttons)

    def show_summary(self, summary: DistanceSummary | None) -> None:
        """While there is none, the last figures stay, and nothing can be done with them."""
        self._summary, source = summary, self.roads.source
        file = Path(source.map_file).name
        name = tr("Server: {name}", name=source.server) if source.server else tr("Map: {name}", name=file)
        self.source.setText(name if source.is_set else "")
        self.source.setToolTip(tip(source.server or source.map_file) if source.is_set else "")
        self._update_buttons()
        if summary:
            self._show_counts(summary)
            self._show_lacking(summary)
            self._show_fit(summary)

    def _lay_out(self) -> None:
        top, legend = hbox(self.headline, (self.source, 1), self.get_button, spacing=12), hbox()
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for kind, text in self.legend.items():
            text.setToolTip(self._kinds[kind][1])
            add_to(legend, Swatch(kind), text, 12)
        add_to(legend, self.out_of_date_link, 8, self.suspicious_link, 8, STRETCH, self.credit)
        for text in self.lacking, self.estimating:
            text.setMinimumWidth(1)  # long names must not widen the window
        lacking, fit = hbox(self.lacking, self.lacking_link, STRETCH), hbox(self.estimating, self.fit_link, STRETCH)
        vbox(top, 3, self.bar, legend, lacking, fit, on=self, spacing=3, margins=(14, 8, 12, 8))
        for each in self.out_of_date_link, self.suspicious_link, self.lacking_link, self.fit_link, self.credit:
            each.hide()

    def _show_counts(self, summary: DistanceSummary) -> None:
        found, total = summary.coverage, number(summary.coverage.total)
        if not found.total:
            text = tr("Distances begin with two places")
        elif not found.estimated:
            text = tr_n(
                "The {total} pair of places has a road distance",
                "All {total} pairs of places have a road distance",
                found.total,
                total=total,
            )
        elif found.estimated == found.total:
            text = tr_n(
                "The {total} pair of places is estimated from straight lines",
                "All {total} pairs of places are estimated from straight lines",
                found.total,
                total=total,
            )
        else:
            known = number(found.total - found.estimated)
            text = tr("{known} of {total} pairs of places have a road distance", known=known, total=total)
        self.headline.setText(text)
        self.bar.show_counts({kind: getattr(found, kind) for kind in self._kinds})
        for kind, (name, _) in self._kinds.items():
            self.legend[kind].setText(tr("{source} {count}", source=name, count=number(getattr(found, kind))))
        self.out_of_date_link.setText(tr("{count} out of date", count=number(found.out_of_date)))
        self.out_of_date_link.setVisible(found.out_of_date > 0)
        self.suspicious_link.setText(tr("{count} suspicious", count=number(summary.suspicious)))
        self.suspicious_link.setVisible(summary.suspicious > 0)
        self.credit.setVisible(summary.has_routed)

    def _show_lacking(self, summary: DistanceSummary) -> None:
        found, places = summary.coverage, places_of(summary.tables)
        if bare := [place.label for place in places if found.lacking.get(place.code, 0) >= len(places)]:
            text = tr("Most or all distances are lacking for {places}.", places=some(bare))
        else:
            text = tr_n(
                "{number} place lacks some of its distances.",
                "{number} places lack some of their distances.",
                len(found.lacking),
                number=number(len(found.lacking)),
            )
        self.lacking.setText(text)
        for widget in self.lacking, self.lacking_link:
            widget.setVisible(0 < found.estimated < found.total)

    def _show_fit(self, summary: DistanceSummary) -> None:
        def figures(settings: Settings) -> dict[str, str]:
            return {"factor": number(settings.detour_factor, None), "speed": number(settings.average_speed, None)}

        now, fitted = summary.tables.settings, _fitted(summary)
        text = tr("An estimate is the straight line × {factor}, at {speed} km/h.", **figures(now))
        if fitted != now:
            text += " " + tr("Your road distances suggest × {factor}, at {speed} km/h.", **figures(fitted))
        self.estimating.setText(text)
        self.fit_link.setVisible(fitted != now)

    def _update_buttons(self) -> None:
        may_change = not self.roads.tables.is_read_only
        self.get_button.setEnabled(self.roads.run is None and may_change)
        self.lacking_link.setEnabled(self._summary is not None)
        self.fit_link.setEnabled(self._summary is not None and may_change and not self.tasks.is_busy)

    def _list_lacking(self) -> None:
        if self._summary:
            dialog = LackingDialog(self, self._summary)
            dialog.chosen.connect(self.place_chosen)
            dialog.open()

    def _use_fit(self) -> None:
        if self._summary:
            tables = replace(self.tables.current, settings=_fitted(self._summary))
            self.tables.change(tr("Fit the detour factor and speed"), tables)
            self.notifier.notify(tr("Detour factor and Average speed are changed. Ctrl+Z undoes this."))


def _fitted(summary: DistanceSummary) -> Settings:
    settings, fit = summary.tables.settings, summary.fit
    if fit is None:
        return settings
    return replace(settings, detour_factor=fit.detour_factor, average_speed=fit.average_speed or settings.average_speed)
