"""Brings other people's changes into the window, and settles those that clash with ours."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer

from app.services.drafts import Draft
from app.services.sharing import Refusal, is_same_work, plan_clash, stock_clashes, stored_plans, without_release
from app.window.session.authors import names
from app.window.session.idle import is_user_idle
from app.window.session.notifier import Dispute, Notifier
from app.window.session.plans import PlansModel
from app.window.session.saver import POLL_MS, Saver
from app.window.session.tables import TablesChange, TablesModel
from app.window.session.tasks import BackgroundWorker, TaskQueue
from domain.errors import UserError
from domain.messages import tr
from domain.model import Tables
from persistence.database.errors import Clash
from persistence.database.rebasing import rebased
from persistence.database.store import StoredPlan, Update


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
        plans.taken.connect(notifier.notify)
        tables.replaced.connect(self._forget)

    def _forget(self) -> None:
        self._worker.cancel()
        self._in_force = None

    def _fetched(self, update: Update) -> None:
        base, ours, theirs, shown = self._saver.saved, self._saver.wanted, update.tables, self._plans.shown
        who, conflict = names(update.authors), self._saver.conflict
        self._tables.authors.add(base, update, conflict.clashes if conflict else ())
        self._plans.outdated |= dict.fromkeys(update.changed_plans, (who, update.version))
        merged, clashes = (theirs, ()) if ours is base else (ours, ()) if theirs is base else rebased(base, ours, theirs)
        lost: Sequence[Clash] = ()
        if clashes and _loses_release(base, ours, merged):  # a release stands or falls whole
            lost, ours = self._tables.authors.named(clashes, ours), without_release(ours, base)
            merged, clashes = rebased(base, ours, theirs)
        self._saver.rebase(update, merged)
        if lost:
            self._release_refused([clash for clash in lost if clash.what not in [each.what for each in clashes]])
        elif shown and (was := base.progress.plans_for(shown.plan.span)) != theirs.progress.plans_for(shown.plan.span):
            self._in_force = shown, self._in_force[1] if self._in_force else was, who
        self._tables.receive(merged, update.has_stock)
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
                self._plans.fetch(new[-1:], lambda found: (self._plans.show(found[0]), self._notifier.notify(text)))
            else:
                self._notifier.notify(text)
        elif is_out:
            self._notifier.notify(tr("{who} has withdrawn plan {number}.", who=who, number=shown.number))

    def _settle(self, refusal: Refusal) -> bool:
        """The tables' clashes were settled when theirs came in. What is left is about plans, history or a release."""
        saver = self._saver
        drafts = [draft for draft in saver.unsaved_plans if draft.number in refusal.plans]
        settled = [self._settle_plan(draft, refusal) for draft in drafts]
        if refusal.stock:
            saver.give_up_stock(refusal.undisputed(saver.unsaved_stock))
            self._tables.receive(self._tables.current, has_stock=True)
            use_mine = partial(self._use_stock, refusal)
            self._notifier.ask(Dispute(stock_clashes(refusal), use_mine))
        if any(settled) or refusal.stock or refusal.count == 1:
            return True
        return self._give_up_release(refusal.conflict.clashes)

    def _use_stock(self, refusal: Refusal) -> None:
        current = self._tables.current
        self._tables.push(tr("Use my change"), self._tables.make, TablesChange(current, current, refusal.stock))

    def _settle_plan(self, draft: Draft, refusal: Refusal) -> bool:
        """False if nobody else has touched it."""
        plans, mine, number = self._plans, draft.stored, draft.number or 0
        theirs, base, is_deleting = refusal.plans[number], plans.edited_from[draft], draft.is_deleted
        if theirs.version == mine.version if theirs else number not in plans.outdated:
            return False
        if theirs and is_same_work(theirs, base):
            draft.stored = replace(mine, version=theirs.version)
            return True
        who = plans.outdated.get(number, ("", 0))[0]
        clash = plan_clash(refusal.conflict, number, None if is_deleting else mine, theirs, who)
        self._saver.give_up_plan(draft)
        is_shared = theirs is not None and not is_deleting and is_same_work(theirs, mine)
        if mine.was_released and not (base.was_released or is_shared):
            self._give_up_release([clash])
        plans.take(draft, theirs, self._saver.version)
        is_edited = not is_same_work(replace(mine, was_released=base.was_released), base)
        if is_deleting and theirs:
            self._notifier.ask(Dispute([clash], advice=tr("So the plan is not deleted.")))
        elif is_edited and not (is_deleting or is_shared):
            based_on = number if theirs and theirs.was_released else mine.based_on
            copy = StoredPlan(None, mine.plan, mine.samples, mine.method, based_on)
            keep_both = partial(plans.add, tr("Keep my plan as a new draft"), copy)

            def use_mine() -> None:
                if draft.stored is theirs:
                    plans.change(tr("Use my change"), draft, Draft(replace(mine, was_released=False)))
                else:
                    keep_both()

            self._notifier.ask(Dispute([clash], use_mine if theirs and not theirs.was_released else None, keep_both))
        return True

    def _give_up_release(self, clashes: Sequence[Clash]) -> bool:
        """False if there is none among the unsaved changes."""
        saved, wanted = self._saver.saved, self._saver.wanted
        if wanted.progress.releases == saved.progress.releases:
            return False
        self._tables.exchange(without_release(wanted, saved))
        self._release_refused(clashes)
        return True

    def _release_refused(self, clashes: Sequence[Clash]) -> None:
        for draft in self._saver.unsaved_plans:
            if draft.stored.was_released and not ((entry := self._plans.entry(draft.number)) and entry.was_released):
                draft.stored = replace(draft.stored, was_released=False)
        advice = tr("So your release or withdrawal has not happened. Look at the plans as they are now, and try again.")
        self._notifier.notify(advice)
        self._notifier.ask(Dispute(clashes, advice=advice))


def _loses_release(base: Tables, ours: Tables, merged: Tables) -> bool:
    old, own, now = (tables.progress.releases for tables in (base, ours, merged))
    return any(old.get(day) != own.get(day) != now.get(day) for day in old.keys() | own.keys())
