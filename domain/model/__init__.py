"""The dispatcher's things as frozen dataclasses: the tables, the problem and the plan."""

from domain.model.accounts import Account, Delivered, LineId, PlannedStop, State, Visit
from domain.model.crews import Absence, Crew, Roster
from domain.model.distances import Age, Distance, Distances, Matrix, Source
from domain.model.fleet import CarryRule, Tanker
from domain.model.hours import DateRange, Opening, OpeningHours, TimeSpan, WorkDays
from domain.model.locks import Lock, Locks, Offer, ShiftId
from domain.model.orders import Order, OrderKey, Priority, Product
from domain.model.places import Depot, Exactness, Place, Station, Supply
from domain.model.plan import (
    Approach,
    Break,
    Call,
    Cause,
    Delivery,
    Drop,
    Plan,
    Return,
    Route,
    RouteTrip,
    Sample,
    Shift,
    Stop,
    Trip,
    Unserved,
)
from domain.model.problem import Problem
from domain.model.progress import Carried, Progress, Release, Stamp
from domain.model.settings import Objective, Paper, Settings
from domain.model.tables import Tables
from domain.model.tanks import Flexible, Proposal, Reading, Sale, SalesChange, Tank, TankKey
from domain.model.violations import Breach, Violation
