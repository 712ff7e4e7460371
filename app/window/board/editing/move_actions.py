"""The edits by menu and keyboard: moving, locking and pinning whatever is selected."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from app.window.board.editing.best_place_dialog import BestPlaceDialog
from app.window.board.editing.load_at_dialog import LoadAtDialog
from app.window.board.order_notes import lines_with, moved_name
from app.window.board.state.board_model import BoardModel
from app.window.widgets import action, dialogs, plan_text
from domain.editing import locking, selection
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef
from domain.errors import NotAllowed
from domain.messages import msg, tr
from domain.model import Plan, Problem


class MoveActions(QObject):
    def __init__(self, board: BoardModel, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.page = board, page
        self._picked_up: PlanRef | None = None
        self.best_place = action(self, tr("&Best place…"), lambda: self._choose_place(False), "Ctrl+B")
        self.move_to = action(self, tr("Mo&ve to a tanker…"), lambda: self._choose_place(True), "Ctrl+M")
        self.load_at = action(self, tr("&Load at…"), self._choose_depot, "Ctrl+T")
        self.earlier = action(self, tr("Move &earlier"), lambda: self._step(-1), "Ctrl+Up")
        self.later = action(self, tr("Move l&ater"), lambda: self._step(1), "Ctrl+Down")
        self.pick_up = action(self, tr("P&ick up"), self._pick_up, "Ctrl+X")
        self.put_here = action(self, tr("Put &here"), self._put_here, "Ctrl+V")
        self.take_off = action(self, tr("Take &off the plan"), self._take_off, "Del")
        self.lock = action(self, "", self._lock, "Ctrl+L")
        self.pin = action(self, "", self._pin, "Ctrl+K")
        self.pin_to = action(self, tr("Pin to a &tanker…"), self._pin_to)
        self.unlock_all = action(self, tr("U&nlock and unpin all"), self._unlock_all)
        self.groups = (
            (self.best_place, self.move_to, self.load_at, self.earlier, self.later),
            (self.pick_up, self.put_here, self.take_off),
            (self.lock, self.pin, self.pin_to),
        )
        board.replaced.connect(self._forget)
        board.selected.connect(self.update)
        board.tasks.busy_changed.connect(self.update)
        self.update()

    def update(self) -> None:
        plan, ref = self.board.plan, self.board.ref
        is_on = self.board.is_editable and self.page.isVisible()
        for each in (each for group in self.groups for each in group):
            each.setEnabled(False)
        self.unlock_all.setEnabled(is_on)
        shift = plan.by_shift_id.get(ref.shift_id) if plan and ref and ref.shift_id else None
        tankers = [shift.tanker] if shift else plan.fleet if plan else ()
        self.load_at.setVisible(any(len(tanker.loading_depots) > 1 for tanker in tankers))
        is_locked = is_pinned = False
        if is_on and plan and ref:
            orders = selection.orders_at(plan, ref)
            for each in self.best_place, self.move_to, self.pick_up, self.pin_to:
                each.setEnabled(bool(orders))
            is_locked = self._is_locked(plan, ref)
            is_pinned = bool(orders) and all(order.key in plan.locks.pins for order in orders)
            self.earlier.setEnabled(selection.one_step(plan, ref, -1) is not None)
            self.later.setEnabled(selection.one_step(plan, ref, 1) is not None)
            self.load_at.setEnabled(len(selection.trips_at(plan, ref)) == 1)
            self.put_here.setEnabled(self._picked_up is not None)
            self.take_off.setEnabled(bool(orders and ref.shift_id))
            self.lock.setEnabled(ref.shift_id is not None)
            self.pin.setEnabled(bool(orders and ref.shift_id) or is_pinned)
        if ref and ref.trip:
            self.lock.setText(tr("Unlo&ck the trip") if is_locked else tr("Lo&ck the trip"))
        else:
            self.lock.setText(tr("Unlo&ck the shift") if is_locked else tr("Lo&ck the shift"))
        self.pin.setText(tr("Un&pin") if is_pinned else tr("&Pin to this tanker"))

    @property
    def _selected(self) -> tuple[Plan, PlanRef]:
        assert self.board.plan is not None and self.board.ref is not None
        return self.board.plan, self.board.ref

    def _is_locked(self, plan: Plan, ref: PlanRef) -> bool:
        if ref.trip:
            return any(trip.lock for trip in selection.trips_at(plan, ref))
        return ref.shift_id in plan.locks.locked_shifts

    def _forget(self) -> None:
        self._picked_up = None

    def _choose_place(self, by_tanker: bool) -> None:
        with self.board.showing_refusals():
            BestPlaceDialog(self.board, self._selected[1], by_tanker, self.page).open()

    def _choose_depot(self) -> None:
        ref = self._selected[1]
        with self.board.showing_refusals():
            LoadAtDialog(self.board, PlanRef(ref.shift_id, ref.trip or 1), self.page).open()

    def _step(self, step: int) -> None:
        if target := selection.one_step(*self._selected, step):
            self.board.move(self._selected[1], target)

    def _pick_up(self) -> None:
        self._picked_up = self._selected[1]
        thing = moved_name(*self._selected)
        text = tr("Picked up {thing}. Select a stop, trip or tanker, and choose Put here (Ctrl+V).", thing=thing)
        self.board.notify(text)
        self.update()

    def _put_here(self) -> None:
        if self._picked_up:
            self.board.move(self._picked_up, selection.beside(self._selected[1], self._picked_up.is_trip))

    def _take_off(self) -> None:
        self.board.move(self._selected[1], OFF_THE_PLAN)

    def _lock(self) -> None:
        plan, selected = self._selected
        ref = PlanRef(selected.shift_id, selected.trip)
        thing, done = plan_text.ref_name(plan, ref), self.board.review.done

        def unlock(problem: Problem, plan: Plan) -> Plan:
            if ref.trip and ref.shift_id and ref.trip <= done.get(ref.shift_id, 0):
                raise NotAllowed(msg("Deliveries are recorded on this trip or a later one. Clear those first."))
            return locking.unlock(problem, plan, ref)

        if self._is_locked(plan, ref):
            self.board.apply(tr("Unlock {thing}", thing=thing), unlock)
        else:
            self.board.apply(tr("Lock {thing}", thing=thing), lambda problem, now: locking.lock(problem, now, ref))

    def _unlock_all(self) -> None:
        self.board.apply(tr("Unlock and unpin all"), locking.unlock_all)

    def _pin(self) -> None:
        plan, ref = self._selected
        is_pinned = all(order.key in plan.locks.pins for order in selection.orders_at(plan, ref))
        self._set_pins(ref.shift_id.tanker if ref.shift_id and not is_pinned else None)

    def _pin_to(self) -> None:
        plan, ref = self._selected
        codes = [tanker.code for tanker in self.board.review.problem.tankers]
        question = tr("Which tanker must take {thing}?", thing=plan_text.ref_name(plan, ref))
        if code := dialogs.pick(self.page, question, codes, tr("Pin")):
            self._set_pins(code)

    def _set_pins(self, code: str | None) -> None:
        plan, ref = self._selected
        keys = {line.key for order in selection.orders_at(plan, ref) for line in lines_with(plan, order)}
        thing = moved_name(plan, ref)
        text = tr("Pin {thing} to {tanker}", thing=thing, tanker=code) if code else tr("Unpin {thing}", thing=thing)
        if self.board.apply(text, lambda problem, now: locking.pin(problem, now, keys, code)) and code:
            if ref.shift_id and ref.shift_id.tanker == code:
                self.board.notify(tr("It stays on {tanker}.", tanker=code))
            else:
                self.board.notify(tr("Replan, or drag it, to put it on {tanker}.", tanker=code))
