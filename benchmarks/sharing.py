"""Many clients at once, and a year's data on a distant server: python -m benchmarks.sharing CASE.xlsx

It starts a PostgreSQL of its own on loopback, which writes to disk as an office's would.
"""

import argparse
import datetime as dt
import io
import itertools
import multiprocessing
import os
import random
import statistics
import tempfile
import threading
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from app import cli
from app.services.plans import planning
from app.services.storage.opening import Contents
from benchmarks.long_use import fill, moved, opening
from benchmarks.support.timing import timed
from domain.lifecycle import releasing
from domain.model import Plan, Tables
from persistence.database.copying import copy_database
from persistence.database.errors import Conflict
from persistence.database.location import Location, ServerAddress
from persistence.database.store import Store, StoredPlan
from persistence.importing.importer import read_import
from solver.control import Effort
from tests.support.postgresql import Cluster, Relay, sql, url

OPENINGS, EDITS, LINES_IMPORTED = 5, 30, 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--clients", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--delay", type=float, default=20, help="ms added to each round trip")
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    planning.prepare_engine(threading.Event(), lambda: None)
    day = read_import([options.case], Tables()).merged
    plan = planning.solve(planning.make_problem(day), Effort(1), threading.Event(), lambda *_: None).plan
    with tempfile.TemporaryDirectory() as scratch, Cluster(is_durable=True) as cluster:
        folder, shared, year = Path(scratch), cluster.new_database(), cluster.new_database()
        work_together(shared, day, plan, options.clients, options.seconds)
        print(f"Deadlocks that the server counted: {sql(shared, 'SELECT sum(deadlocks) FROM pg_stat_database')[0][0]}")
        file = fill(folder / "year.db", day, options.days)
        print(f"{options.days} days, {file.stat().st_size / 1e6:.0f} MB as a file")
        print(f"  Copying to the server: {timed(lambda: copy_database(file, year)):.1f} s")
        print(f"  Copying back to a file: {timed(lambda: copy_database(year, folder / 'backup.db')):.1f} s")
        with Relay(year, options.delay / 1000) as relay:
            print(f"With {options.delay:g} ms added to each round trip")
            work_from_afar(relay, folder)
        work_together(folder / "shared.db", day, plan, options.clients, options.seconds)


def with_more_litres(tables: Tables, number: str) -> Tables:
    """One more, on the order's first line."""
    line = next(order for order in tables.orders if order.number == number)
    return replace(tables, orders=tuple(replace(o, litres=o.litres + 1) if o is line else o for o in tables.orders))


@dataclass
class Done:
    """What a client was told had been stored."""

    litres: Counter[str] = field(default_factory=Counter)
    imported: set[str] = field(default_factory=set)
    releases: list[tuple[dt.date, int | None]] = field(default_factory=list)
    seconds: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    refused: Counter[str] = field(default_factory=Counter)


class Client:
    """Follows the others' changes as a window does. Any error but a clash ends the benchmark."""

    def __init__(self, location: Location, plan: Plan, number: int) -> None:
        self.store, self.plan, self.number, self.done = Store(location), plan, number, Done()
        self.version, self.tables = self.store.version(), self.store.load()
        self.orders = list(dict.fromkeys(order.number for order in plan.orders))

    def catch_up(self) -> None:
        if update := self.store.changes_since(self.version, self.tables):
            self.version, self.tables = update.version, update.tables

    def edit_own_row(self) -> None:
        self._edit(self.orders[1 + self.number])

    def edit_common_row(self) -> None:
        self._edit(self.orders[0])

    def _edit(self, number: str) -> None:
        # The same change made twice is no clash, so each client signs its own.
        more = with_more_litres(self.tables, number)
        line = next(order for order in more.orders if order.number == number)
        signed = tuple(replace(o, notes=f"Client {self.number}") if o is line else o for o in more.orders)
        self.store.commit(self.tables, replace(more, orders=signed))
        self.done.litres[number] += 1

    def import_orders(self) -> None:
        """By the command."""
        like, first, where = self.plan.orders[0], len(self.done.imported), self.store.location
        numbers = [f"C{self.number}-{first + n}" for n in range(LINES_IMPORTED)]
        lines = (f"{number},{like.station},{like.product},{like.litres},{like.date}" for number in numbers)
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(said := io.StringIO()), redirect_stderr(said):
            (file := Path(folder, "orders.csv")).write_text("\n".join(("Order,Station,Product,Litres,Date", *lines)))
            target = url(where) if isinstance(where, ServerAddress) else str(where)
            if cli.main(["import", str(file), "--db", target, "--accept"]):
                raise RuntimeError(said.getvalue())
        self.done.imported.update(numbers)

    def release_next_day(self) -> None:
        """The same day that the others want."""
        days = (self.plan.first_day + dt.timedelta(days=n) for n in itertools.count(1))
        day = next(day for day in days if day not in self.tables.progress.releases)
        plan, before = moved(self.plan, day, str(day.toordinal())), self.tables
        known = {order.key for order in before.orders}
        tables = replace(before, orders=(*before.orders, *(order for order in plan.orders if order.key not in known)))
        (draft,) = self.store.commit(before, tables, [StoredPlan(None, plan, ())])
        assert draft.number is not None
        self.store.commit(tables, releasing.release(tables, plan, draft.number), [replace(draft, was_released=True)])
        self.done.releases.append((day, draft.number))


def work(location: Location, plan: Plan, number: int, seconds: float, start: Any) -> Done:
    client, rng = Client(location, plan, number), random.Random(number)
    jobs = client.edit_own_row, client.edit_common_row, client.import_orders, client.release_next_day
    start.wait()
    end = time.monotonic() + seconds
    for job in itertools.chain(jobs[::-1], iter(lambda: rng.choices(jobs, (12, 6, 1, 1))[0], None)):
        client.catch_up()
        try:
            client.done.seconds[job.__name__].append(timed(job))
        except Conflict:
            client.done.refused[job.__name__] += 1
        if time.monotonic() > end:
            break
    return client.done


def work_together(location: Location, day: Tables, plan: Plan, clients: int, seconds: float) -> None:
    """Then checks that the database holds exactly what the clients were told that it had stored."""
    Store(location).save(day)
    before, context = Store(location).load(), multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(clients, context) as pool:
        start = manager.Barrier(clients)
        done = [
            each.result() for each in [pool.submit(work, location, plan, n, seconds, start) for n in range(clients)]
        ]
    after, wanted = Store(location).load(), sum((each.litres for each in done), Counter[str]())
    was, added = {order.key: order.litres for order in before.orders}, Counter[str]()
    for order in after.orders:
        added[order.number] += order.litres - was.get(order.key, order.litres)
    releases = sorted(pair for each in done for pair in each.releases)
    faults = {
        "edits": added != wanted or any(each.refused["edit_own_row"] for each in done),
        "imports": not all(each.imported <= set(added) for each in done),
        "releases": releases != sorted((day, release.plan) for day, release in after.progress.releases.items()),
    }
    print(f"{clients} clients for {seconds:g} s, {'in a file' if isinstance(location, Path) else 'on a server'}")
    for job in sorted({job for each in done for job in each.seconds}):
        times, refused = [t for each in done for t in each.seconds[job]], sum(each.refused[job] for each in done)
        middle, worst = 1000 * statistics.median(times or [0]), 1000 * max(times, default=0)
        print(f"  {job}: {len(times)} stored, {refused} clashes; median {middle:.0f} ms, worst {worst:.0f} ms")
    if any(faults.values()):
        raise SystemExit(f"Lost or doubled: {[name for name, is_wrong in faults.items() if is_wrong]}")
    print("  Nothing was lost or doubled.")


def work_from_afar(relay: Any, folder: Path) -> None:
    contents = Contents.of(relay.address)
    store, tables = contents.store, contents.tables

    def tell(what: str, work: Callable[[], object], count: int) -> None:
        trips = relay.round_trips
        times = [1000 * timed(work) for _ in range(count)]
        trips = (relay.round_trips - trips) / count
        print(f"  {what}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms, {trips:.0f} round trips")

    def edit_row() -> None:
        nonlocal tables
        before, tables = tables, with_more_litres(tables, tables.orders[-1].number)
        store.commit(before, tables, token=uuid.uuid4().hex)

    def edit_plan() -> None:
        drafts[:] = store.commit(tables, tables, drafts, token=uuid.uuid4().hex)

    tell("Opening", lambda: Contents.of(relay.address).store.close(), OPENINGS)
    whole, own = map(
        statistics.median, zip(*(opening(url(relay.address), folder) for _ in range(OPENINGS)), strict=True)
    )
    print(f"  The window: drawn {whole:.2f} s after starting, {own:.2f} s of it opening")
    drafts = [store.load_plan(next(entry.number for entry in contents.plans if not entry.was_released))]
    tell("Saving an edit to an order", edit_row, EDITS)
    tell("Saving an edit to a plan", edit_plan, EDITS)
    with closing(Store(relay.address)) as other, ThreadPoolExecutor() as pool:
        version, known, delays = other.version(), other.load(tables.span), []

        def follow() -> float:
            nonlocal version, known
            while not (update := other.changes_since(version, known)):
                other.wait_for_change(10)
            version, known = update.version, update.tables
            return time.perf_counter()

        for _ in range(EDITS):
            seen = pool.submit(follow)
            time.sleep(0.2)
            began = time.perf_counter()
            edit_row()
            delays.append(1000 * (seen.result() - began))
    print(f"  From an edit until another has it: median {statistics.median(delays):.0f} ms, worst {max(delays):.0f} ms")


if __name__ == "__main__":
    main()
