"""Brings other people's changes into the window, and settles those that clash with ours."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer

from app.services.plans.drafts import Draft
from app.services.storage.sharing import NOT_RELEASED, Refusal, is_same_work, lost_releases, stored_plans
from app.window.session.idle import is_user_idle
from app.window.session.notifier import Dispute, Notifier
from app.window.session.plans import PlansModel
from app.window.session.saver import POLL_MS, Saver
from app.window.session.tables import TablesChange, TablesModel
from app.window.session.tasks import BackgroundWorker, TaskQueue
from domain.errors import UserError
from domain.messages import msg, tr
from persistence.database.store import Clash, StoredPlan, Update, rebased
from persistence.merging.parts import RELEASES, changes_between

FREE_REFUSALS = 2  # reading the other side may be all that a refused write needed


class OthersChanges(QObject):
    """Tables follow at once. A plan waits while a search, a dialog or a drag may be working on it."""

    def __init__(
        self, tasks: TaskQueue, saver: Saver, tables: TablesModel, plans: PlansModel, notifier: Notifier
    ) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._tables, self._plans, self._notifier = tasks, saver, tables, plans, notifier
        self._in_force: tuple[Draft, list[int], str] | None = None  # the shown plan, its days' releases, and who by
        self._worker, self._timer = BackgroundWorker(tasks, self), QTimer(self, singleShot=True, interval=POLL_MS)
        self._timer.timeout.connect(self._follow_plans)
        saver.settle = self._settle
        saver.fetched.connect(self._fetched)
        notifier.disputed.connect(lambda _: saver.note_dispute())
        plans.taken.connect(notifier.notify)
        tables.replaced.connect(self._forget)

    def _forget(self) -> None:
        self._worker.cancel()
        self._in_force = None

    def _fetched(self, update: Update) -> None:
        if not update.writes and self._tables.add_stamps(self._saver.saved, update.tables):
            update = replace(update, tables=self._saver.saved)
        base, ours, theirs, shown = self._saver.saved, self._saver.wanted, update.tables, self._plans.shown
        someone = tr("Someone else")
        for number in update.changed_plans:
            self._plans.outdated[number] = update.author_of_plan(number) or someone, update.version
        merged, clashes = rebased(base, ours, theirs)
        self._saver.rebase(update, merged)
        if clashes and lost_releases(base, ours, merged):
            self._unmark_released()
        elif shown and (was := base.progress.plans_for(shown.plan.span)) != theirs.progress.plans_for(shown.plan.span):
            who = next((write.stamp.who for write in update.writes if RELEASES.name in write.touched), someone)
            self._in_force = shown, was + (self._in_force[1] if self._in_force else []), who
        self._tables.receive(merged, update.has_stock, update.writes)
        if clashes:
            self._tables.dispute(base, ours, theirs, merged, clashes)
        self._follow_plans()

    def _follow_plans(self) -> None:
        plans, version = self._plans, self._saver.version
        drafts = {d.number: (d, d.stored) for d in plans.drafts if d.number and d.number in plans.outdated}
        if self._worker.is_running or not (drafts or self._in_force):
            return
        drafts = {number: pair for number, pair in drafts.items() if plans.is_outdated(pair[0])}

        def loaded(found: dict[int, StoredPlan | None]) -> None:
            for number, (draft, stored) in drafts.items():
                if draft.stored is stored and plans.is_outdated(draft) and is_user_idle(self._tasks):
                    plans.take(draft, found[number], version)
            self._timer.start(POLL_MS)

        def failed(error: Exception) -> None:
            if isinstance(error, UserError):
                self._timer.start(20 * POLL_MS)
            else:
                self._tasks.report_error(tr("Opening the plan"), error)

        if drafts and is_user_idle(self._tasks):
            self._worker.start(lambda task: stored_plans(self._saver.reachable_store(), drafts), loaded, failed)
            return
        if is_user_idle(self._tasks):
            self._follow_release()
        self._timer.start(POLL_MS)

    def _follow_release(self) -> None:
        """Whoever is looking at the plan in force goes on to the one that has taken its place."""
        news, self._in_force = self._in_force, None
        if not news or news[0] is not self._plans.shown:
            return
        shown, was, who = news
        new = [number for number in self._tables.current.progress.plans_for(shown.plan.span) if number not in was]
        is_out = shown.number in was and shown.number not in self._tables.current.progress.released_plans
        if new:
            text = tr("{who} has released plan {number}.", who=who, number=new[-1])
            if is_out:
                self._plans.open(new[-1])
            self._tasks.when_idle(lambda: self._notifier.notify(text))
        elif is_out:
            self._notifier.notify(tr("{who} has withdrawn plan {number}.", who=who, number=shown.number))

    def _settle(self, refusal: Refusal) -> bool:
        """The tables' clashes were settled when theirs came in. What is left is about plans, history or a release."""
        saver, clashes = self._saver, refusal.conflict.clashes
        drafts = {draft.number: draft for draft in saver.unsaved_plans}
        of_plans = [clash for clash in clashes if clash.plan and clash.plan in drafts]
        for clash in of_plans:
            self._settle_plan(drafts[clash.plan], refusal.plans[clash.key], clash)
        if refusal.stock:
            saver.give_up_stock(refusal.undisputed(saver.unsaved_stock))
            self._tables.receive(self._tables.current, has_stock=True)
            self._notifier.ask(Dispute(refusal.stock_clashes, partial(self._use_stock, refusal)))
        is_given_up = self._give_up([clash for clash in clashes if not clash.plan], clashes)
        return bool(of_plans or refusal.stock or is_given_up or refusal.count <= FREE_REFUSALS)

    def _use_stock(self, refusal: Refusal) -> None:
        current = self._tables.current
        self._tables.push(tr("Use my change"), self._tables.make, TablesChange(current, current, refusal.stock))

    def _settle_plan(self, draft: Draft, theirs: StoredPlan | None, clash: Clash) -> None:
        plans, saver, mine, is_deleting = self._plans, self._saver, draft.stored, draft.is_deleted
        base = plans.edited_from[draft]
        if theirs is None or is_same_work(theirs, base):  # ours can be written after all
            draft.stored = replace(mine, version=(theirs or mine).version)
            return
        saver.give_up_plan(draft)
        is_shared = not is_deleting and is_same_work(theirs, mine)
        if mine.was_released and not (base.was_released or is_shared):
            self._give_up(lost_releases(saver.saved, saver.wanted, saver.saved), [clash])
        plans.take(draft, theirs, saver.version)
        is_edited = not is_same_work(replace(mine, was_released=base.was_released), base)
        if is_deleting:
            self._notifier.ask(Dispute([clash], advice=msg("The plan is not deleted.")))
        elif is_edited and not is_shared:
            based_on = draft.number if theirs.was_released else mine.based_on
            copy = StoredPlan(None, mine.plan, mine.samples, mine.method, based_on)
            keep_both = partial(plans.add, tr("Keep my plan as a new draft"), copy)

            def use_mine() -> None:
                if draft.stored is theirs:
                    plans.change(tr("Use my change"), draft, Draft(replace(mine, was_released=False)))
                else:
                    keep_both()

            self._notifier.ask(Dispute([clash], None if theirs.was_released else use_mine, keep_both))

    def _give_up(self, refused: Sequence[Clash], shown: Sequence[Clash]) -> bool:
        """Leaves out the unsaved changes that cannot be stored. False if there are none."""
        saved, wanted = self._saver.saved, self._saver.wanted
        kept = rebased(saved, wanted, saved, refused=refused)[0]
        if not any(changes_between(wanted, kept).values()):
            return False
        if is_release := bool(lost_releases(saved, wanted, kept)):
            self._unmark_released()
        self._tables.exchange(kept)
        self._notifier.ask(Dispute(shown, advice=NOT_RELEASED if is_release else None))
        return True

    def _unmark_released(self) -> None:
        """A plan whose release was never stored is still a draft."""
        for draft in self._saver.unsaved_plans:
            if draft.stored.was_released and not ((entry := self._plans.entry(draft.number)) and entry.was_released):
                draft.stored = replace(draft.stored, was_released=False)
        self._notifier.notify(str(NOT_RELEASED))
