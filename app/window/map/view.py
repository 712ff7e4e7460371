"""The map as a widget: what it shows, and how it handles the mouse and the keys."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from app.window.map import tooltips
from app.window.map.camera import Camera
from app.window.map.overlays import INSET, Overlays
from app.window.map.plan_routes import MapContent, MapPlaces, MapRoutes
from app.window.map.road_shapes import Leg, RoadShapes
from app.window.map.scene import Scene
from app.window.widgets import colours, label, number, show_tooltip
from app.window.widgets.icon_buttons import CORNERS, MINUS, PLUS, ZoomButton
from app.window.widgets.painting import antialiased
from domain.editing.plan_refs import PlanRef
from domain.messages import msg_n, tr
from domain.model import Place, Plan
from solver.control import RouteCodes

_ZOOM_STEP = 1.6
_WHEEL_STEP = 1.3
_PAN_STEP = 60
_MARKER_REACH = 10
_LINE_REACH = 5
_BUTTON = QSize(26, 26)


class MapView(QWidget):
    picked = Signal(object)  # a PlanRef
    menu_wanted = Signal(object)  # a global QPoint
    legs_changed = Signal()  # or which of them matter most

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.places = MapPlaces()
        self._routes = MapRoutes(self.places, None)
        self._ways: RoadShapes = {}
        self._selected: PlanRef | None = None
        self._moved_to: Camera | None = None  # until the view is moved, it fits the places at any size
        self._scene: Scene | None = None
        self._drag_from: QPointF | None = None
        self._is_dragging = self._is_picking = False

        self.zoom_in_button = ZoomButton(self, PLUS, tr("Zoom in (+)"), _BUTTON)
        self.zoom_out_button = ZoomButton(self, MINUS, tr("Zoom out (−)"), _BUTTON)
        self.fit_button = ZoomButton(self, CORNERS, tr("Show all places (0)"), _BUTTON)
        self._buttons = self.zoom_in_button, self.zoom_out_button, self.fit_button
        self.zoom_in_button.clicked.connect(lambda: self._zoom_by(_ZOOM_STEP))
        self.zoom_out_button.clicked.connect(lambda: self._zoom_by(1 / _ZOOM_STEP))
        self.fit_button.clicked.connect(lambda: self._move(None))
        advice = tr("Depots and stations appear here once they have positions. Under Stations, Map… finds them.")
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

    def show_places(self, places: Sequence[Place], yards: Collection[str] = ()) -> None:
        new = MapPlaces(places, yards)
        if new.positions != self.places.positions:
            self._moved_to = None
        if (new.shown, new.not_shown, new.yards) != (self.places.shown, self.places.not_shown, self.places.yards):
            self.places, self._scene = new, None
            self.show_plan(self._routes.content)
        for button in self._buttons:
            button.setVisible(bool(new.shown))
        for line in self._advice:
            line.setVisible(not new.shown)

    def show_plan(self, plan: MapContent) -> None:
        self._draw(plan)
        self.legs_changed.emit()

    def show_search_routes(self, trips: RouteCodes) -> None:
        """Each trip is a tanker's position in the fleet, and the codes of its places from depot to depot."""
        self.show_plan(trips)

    def show_road_shapes(self, ways: RoadShapes) -> None:
        self._ways = ways
        self._draw(self._routes.content)

    def legs(self) -> list[Leg]:
        """The plan's, with the selected ones first."""
        trips = (*self._routes.selection(self._selected).trips, *self._routes.trips) if self._routes.plan else ()
        return list(dict.fromkeys(leg for trip in trips for leg in self.places.legs(trip.codes) if leg[0] != leg[1]))

    def select(self, ref: PlanRef | None) -> None:
        self._selected = ref
        points = self.places.points_of(self._routes.selection(ref).codes)
        # What was just clicked on must not slide from under the pointer.
        if self._moved_to and not self._is_picking:
            self._moved_to = self.camera.showing(points)
        self.update()
        self.legs_changed.emit()

    @property
    def camera(self) -> Camera:
        camera = replace(self._moved_to or Camera(0, 0), width=self.width(), height=self.height())
        return camera if self._moved_to or not self.places.shown else camera.fitted(self.places.points)

    @property
    def notice(self) -> str:
        count = self.places.not_shown
        text = msg_n(
            "{number} place has no position and is not shown",
            "{number} places have no position and are not shown",
            count,
        )
        return str(text.format(number=number(count))) if count else ""

    def margins(self) -> Overlays:
        return Overlays(self.camera, self.font(), self.notice, self._routes.is_on_roads)

    def scene(self) -> Scene:
        camera, ratio, scene = self.camera, self.devicePixelRatioF(), self._scene
        if scene is None or (scene.camera, scene.ratio, scene.theme) != (camera, ratio, colours()):
            taken = self.margins().boxes + [each.geometry() for each in self._buttons]
            scene = self._scene = Scene(camera, self.places, self.font(), ratio, taken)
        return scene

    def sizeHint(self) -> QSize:
        return QSize(480, 270)

    def paintEvent(self, event: QPaintEvent) -> None:
        with antialiased(self) as painter:
            if not self.places.shown:
                painter.fillRect(self.rect(), QColor(colours().card))
                return
            self.scene().paint(painter, self._routes, self._routes.selection(self._selected))
            self.margins().paint(painter)

    def showEvent(self, event: object) -> None:
        self.legs_changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for row, button in enumerate(self._buttons):
            button.move(self.width() - button.width() - INSET, INSET + row * (button.height() + 3))

    def event(self, event: QEvent) -> bool:
        return show_tooltip(self, event, self._tooltip) or super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag_from is None or not event.buttons() & Qt.MouseButton.LeftButton:
            self._show_pointer(event.position())
            return
        step = event.position() - self._drag_from
        if self._is_dragging or step.manhattanLength() >= QApplication.startDragDistance():
            self._drag_from, self._is_dragging = event.position(), True
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._move(self.camera.panned(step.x(), step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_dragging, self._drag_from, self._is_dragging = self._is_dragging, None, False
        self._show_pointer(event.position())
        if was_dragging or not (refs := self._refs_at(event.position())):
            return
        # An order on a trip stands for its stop.
        current = replace(self._selected, order=None) if self._selected and self._selected.shift_id else self._selected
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
        arrows = {key.Key_Left: (1, 0), key.Key_Right: (-1, 0), key.Key_Up: (0, 1), key.Key_Down: (0, -1)}
        if event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier):
            event.ignore()
        elif event.key() in (key.Key_Plus, key.Key_Equal):
            self.zoom_in_button.click()
        elif event.key() == key.Key_Minus:
            self.zoom_out_button.click()
        elif event.key() in (key.Key_0, key.Key_Home):
            self.fit_button.click()
        elif event.key() in arrows:
            right, down = arrows[key(event.key())]
            self._move(self.camera.panned(right * _PAN_STEP, down * _PAN_STEP))
        else:
            event.ignore()

    def _draw(self, content: MapContent) -> None:
        """The routes of a search under way stay straight, since their legs come and go."""
        before = self._routes
        self._routes = MapRoutes(self.places, content, before, self._ways if isinstance(content, Plan) else None)
        if self._routes.is_on_roads != before.is_on_roads:
            self._scene = None  # the credit takes room from the names
        self.update()

    def _move(self, camera: Camera | None) -> None:
        """None fits the view to the places."""
        self._moved_to = camera
        self.update()

    def _zoom_by(self, factor: float) -> None:
        self._move(self.camera.zoomed(factor, self.width() / 2, self.height() / 2))

    def _pick(self, ref: PlanRef) -> None:
        self._is_picking = True
        self.select(ref)
        self.picked.emit(ref)
        self._is_picking = False

    def _show_pointer(self, pixel: QPointF) -> None:
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._refs_at(pixel) else Qt.CursorShape.ArrowCursor)

    def _refs_at(self, pixel: QPoint | QPointF) -> list[PlanRef]:
        if found := self.places.under(self.camera, pixel.x(), pixel.y(), _MARKER_REACH):
            return [ref for place in found for ref in self._routes.refs_at(place.code)]
        return self._routes.trips_under(self.camera, pixel.x(), pixel.y(), _LINE_REACH)

    def _tooltip(self, pixel: QPoint) -> list[str]:
        if found := self.places.under(self.camera, pixel.x(), pixel.y(), _MARKER_REACH):
            return tooltips.about_places(found, self._routes)
        return tooltips.about_trips(self._refs_at(pixel), self._routes.plan) if self._routes.plan else []
