"""The map as a widget: what it shows, and how it answers the mouse and the keys."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QVBoxLayout, QWidget

from app.window.board.map import tooltips
from app.window.board.map.camera import Camera
from app.window.board.map.overlays import CORNERS, INSET, MINUS, PLUS, MapButton, Margins
from app.window.board.map.plan_routes import RouteCodes, Traffic
from app.window.board.map.positions import Sites
from app.window.board.map.road_shapes import Leg, Ways
from app.window.board.map.scene import Scene
from app.window.widgets.controls import label
from app.window.widgets.formats import number
from app.window.widgets.theme import colours
from domain.editing.plan_refs import PlanRef
from domain.messages import tr
from domain.model.places import Place
from domain.model.plan import Plan

_ZOOM_STEP = 1.6
_WHEEL_STEP = 1.3
_PAN_STEP = 60
_MARKER_REACH = 10
_LINE_REACH = 5


class MapView(QWidget):
    picked = Signal(object)  # a Spot
    menu_wanted = Signal(object)  # a global QPoint
    legs_changed = Signal()  # or which of them matter most

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sites = Sites()
        self._traffic = Traffic(self.sites)
        self._ways: Ways = {}
        self._spot: PlanRef | None = None
        self._moved_to: Camera | None = None  # until the view is moved, it fits the places at any size
        self._scene: Scene | None = None
        self._grip: QPointF | None = None
        self._is_dragging = self._is_picking = False

        self.zoom_in_button = MapButton(self, PLUS, tr("Zoom in (+)"))
        self.zoom_out_button = MapButton(self, MINUS, tr("Zoom out (−)"))
        self.fit_button = MapButton(self, CORNERS, tr("Show all places (0)"))
        self._buttons = self.zoom_in_button, self.zoom_out_button, self.fit_button
        self.zoom_in_button.clicked.connect(self._zoom_in)
        self.zoom_out_button.clicked.connect(self._zoom_out)
        self.fit_button.clicked.connect(self._fit)
        advice = tr("Fill in Latitude and Longitude under Depots and Stations to see the routes here.")
        self._advice = label(tr("No positions to show"), "strong"), label(advice, "muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.addStretch()
        for line in self._advice:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(line)
        layout.addStretch()
        self.setAccessibleName(tr("Map"))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 120)
        self.show_places(())

    def show_places(self, places: Sequence[Place]) -> None:
        sites = Sites(places)
        if sites.positions != self.sites.positions:
            self._moved_to = None
        if (sites.places, sites.not_shown) != (self.sites.places, self.sites.not_shown):
            self.sites, self._scene = sites, None
            self._show(self._traffic.work)
        for button in self._buttons:
            button.setVisible(bool(sites.places))
        for line in self._advice:
            line.setVisible(not sites.places)

    def show_plan(self, plan: Plan | None) -> None:
        self._show(plan)

    def show_sketch(self, trips: RouteCodes) -> None:
        """Each trip is a tanker's position in the fleet, and the codes of its places from depot to depot."""
        self._show(trips)

    def show_ways(self, ways: Ways) -> None:
        self._ways = ways
        self._draw(self._traffic.work)

    def legs(self) -> list[Leg]:
        """The plan's, with the selected ones first."""
        runs = (*self._traffic.focus(self._spot).runs, *self._traffic.runs) if self._traffic.plan else ()
        return list(dict.fromkeys(leg for run in runs for leg in self.sites.legs(run.codes) if leg[0] != leg[1]))

    def select(self, ref: PlanRef | None) -> None:
        self._spot = ref
        points = self.sites.points_of(self._traffic.focus(ref).codes)
        # What was just clicked on must not slide from under the pointer.
        if self._moved_to and not self._is_picking:
            self._moved_to = self.camera.showing(points)
        self.update()
        self.legs_changed.emit()

    @property
    def camera(self) -> Camera:
        camera = replace(self._moved_to or Camera(0, 0), width=self.width(), height=self.height())
        return camera if self._moved_to or not self.sites.places else camera.fitted(self.sites.points)

    @property
    def notice(self) -> str:
        count = self.sites.not_shown
        if count == 1:
            return tr("1 place has no position and is not shown")
        return tr("{count} places have no position and are not shown", count=number(count)) if count else ""

    def margins(self) -> Margins:
        return Margins(self.camera, self.font(), self.notice, self._traffic.is_on_roads)

    def scene(self) -> Scene:
        camera, ratio, scene = self.camera, self.devicePixelRatioF(), self._scene
        if scene is None or (scene.camera, scene.ratio, scene.theme) != (camera, ratio, colours()):
            taken = self.margins().boxes + [each.geometry() for each in self._buttons]
            scene = self._scene = Scene(camera, self.sites, self.font(), ratio, taken)
        return scene

    def sizeHint(self) -> QSize:
        return QSize(480, 270)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self.sites.places:
                painter.fillRect(self.rect(), QColor(colours().card))
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.scene().paint(painter, self._traffic, self._traffic.focus(self._spot))
            self.margins().paint(painter)

    def showEvent(self, event: object) -> None:
        self.legs_changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for row, button in enumerate(self._buttons):
            button.move(self.width() - button.width() - INSET, INSET + row * (button.height() + 3))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self._tip_at(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None or not event.buttons() & Qt.MouseButton.LeftButton:
            self._show_pointer(event.position())
            return
        step = event.position() - self._grip
        if self._is_dragging or step.manhattanLength() >= QApplication.startDragDistance():
            self._grip, self._is_dragging = event.position(), True
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._move(self.camera.panned(step.x(), step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_dragging, self._grip, self._is_dragging = self._is_dragging, None, False
        self._show_pointer(event.position())
        if was_dragging or not (refs := self._spots_at(event.position())):
            return
        # An order on a trip stands for its stop.
        current = replace(self._spot, order=None) if self._spot and self._spot.shift_id else self._spot
        index = refs.index(current) if current in refs else None
        if event.button() == Qt.MouseButton.LeftButton:
            self._pick(refs[0 if index is None else (index + 1) % len(refs)])
        elif event.button() == Qt.MouseButton.RightButton:
            self._pick(refs[index or 0])
            self.menu_wanted.emit(event.globalPosition().toPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = _WHEEL_STEP ** (event.angleDelta().y() / 120)
        self._move(self.camera.zoomed(factor, event.position().x(), event.position().y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        ways = {key.Key_Left: (1, 0), key.Key_Right: (-1, 0), key.Key_Up: (0, 1), key.Key_Down: (0, -1)}
        if event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier):
            event.ignore()
        elif event.key() in (key.Key_Plus, key.Key_Equal):
            self._zoom_in()
        elif event.key() == key.Key_Minus:
            self._zoom_out()
        elif event.key() in (key.Key_0, key.Key_Home):
            self._fit()
        elif event.key() in ways:
            right, down = ways[key(event.key())]
            self._move(self.camera.panned(right * _PAN_STEP, down * _PAN_STEP))
        else:
            event.ignore()

    def _show(self, work: Plan | RouteCodes | None) -> None:
        self._draw(work)
        self.legs_changed.emit()

    def _draw(self, work: Plan | RouteCodes | None) -> None:
        """A search's sketches stay straight, since their legs come and go."""
        before = self._traffic
        self._traffic = Traffic(self.sites, work, before, self._ways if isinstance(work, Plan) else None)
        if self._traffic.is_on_roads != before.is_on_roads:
            self._scene = None  # the credit takes room from the names
        self.update()

    def _move(self, camera: Camera | None) -> None:
        self._moved_to = camera
        self.update()

    def _fit(self) -> None:
        self._move(None)

    def _zoom_in(self) -> None:
        self._move(self.camera.zoomed(_ZOOM_STEP, self.width() / 2, self.height() / 2))

    def _zoom_out(self) -> None:
        self._move(self.camera.zoomed(1 / _ZOOM_STEP, self.width() / 2, self.height() / 2))

    def _pick(self, ref: PlanRef) -> None:
        self._is_picking = True
        self.select(ref)
        self.picked.emit(ref)
        self._is_picking = False

    def _show_pointer(self, pixel: QPointF) -> None:
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._spots_at(pixel) else Qt.CursorShape.ArrowCursor)

    def _spots_at(self, pixel: QPointF) -> list[PlanRef]:
        if places := self.sites.under(self.camera, pixel.x(), pixel.y(), _MARKER_REACH):
            return [ref for place in places for ref in self._traffic.spots_at(place.code)]
        return self._traffic.trips_under(self.camera, pixel.x(), pixel.y(), _LINE_REACH)

    def _tip_at(self, pixel: QPointF) -> str:
        if places := self.sites.under(self.camera, pixel.x(), pixel.y(), _MARKER_REACH):
            return tooltips.about_places(places, self._traffic)
        return tooltips.about_trips(self._spots_at(pixel), self._traffic.plan) if self._traffic.plan else ""
