"""The kernel of `master.py`: coordinate descent on the augmented Lagrangian (Hildreth, 1957)."""

from solver.jit.kernels import entry
from solver.jit.structs import Floats, Ints, Struct, StructArray

RECHECK = 20  # sweeps, after which the columns at zero are looked at again
RECENTRE = 4  # sweeps, after which the duals are drawn to where they have got, and no longer to where they were


class MasterColumn(Struct):
    cost: float
    most: float
    amount: float
    reduced: float
    step: float  # the change in its amount that moves its reduced cost by the pull
    first: int  # its range of entries
    end: int


@entry
def descend(
    columns: StructArray[MasterColumn],
    rows: Ints,
    values: Floats,
    duals: Floats,
    centre: Floats,
    pull: float,
    active: Ints,
    sweeps: int,
) -> None:
    """Each column in turn takes the amount that brings its reduced cost to zero, and its rows' duals follow.

    Every second sweep runs backwards, without which the duals can swing for ever.
    """
    count = 0
    for sweep in range(sweeps):
        if sweep and sweep % RECENTRE == 0:
            for row in range(len(duals)):
                centre[row], duals[row] = duals[row], 2 * duals[row] - centre[row]
        is_full = sweep % RECHECK == 0
        total, count = (len(columns), 0) if is_full else (count, count)
        for n in range(total):
            column = columns[n if is_full else active[n if sweep % 2 == 0 else total - 1 - n]]
            reduced = column.cost
            for at in range(column.first, column.end):
                reduced -= values[at] * duals[rows[at]]
            change = min(max(-reduced * column.step / pull, -column.amount), column.most - column.amount)
            column.reduced = reduced
            if change != 0:
                column.amount += change
                for at in range(column.first, column.end):
                    duals[rows[at]] -= pull * change * values[at]
            if is_full and (column.amount > 0 or change != 0):
                active[count] = n
                count += 1
