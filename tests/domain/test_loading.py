import itertools

from hypothesis import given
from hypothesis import strategies as st

from domain.model import Delivery
from domain.rules.loading import assign, load_plan
from tests.support.builders import order, tanker


def loaded(truck, *orders):
    stops = load_plan(truck, [(Delivery(each, each.litres),) for each in orders])
    return [[(drop.compartment, drop.litres) for drop in drops] for drops in stops]


@given(st.lists(st.integers(1, 9), min_size=1, max_size=5), st.lists(st.integers(1, 14), min_size=1, max_size=4))
def test_a_load_is_found_exactly_when_there_is_one(sizes, amounts):
    exists = any(
        all(sum(s for s, owner in zip(sizes, owners, strict=True) if owner == n) >= a for n, a in enumerate(amounts))
        for owners in itertools.product(range(len(amounts)), repeat=len(sizes))
    )
    chosen = assign(tuple(sizes), tuple(amounts))
    assert (chosen is not None) == exists
    if chosen:
        assert len({at for taken in chosen for at in taken}) == sum(map(len, chosen))
        assert all(sum(sizes[at] for at in taken) >= a for taken, a in zip(chosen, amounts, strict=True))


def test_the_largest_order_need_not_get_the_largest_compartment():
    result = loaded(tanker(6000, 4000, 3000), order("1", "A", 7000), order("2", "B", 6000))
    assert result == [[(2, 4000), (3, 3000)], [(1, 6000)]]


def test_only_a_meter_lets_orders_share_a_compartment():
    orders = order("1", "A", 3000), order("2", "B", 2000)
    assert loaded(tanker(5000, metered=True), *orders) == [[(1, 3000)], [(1, 2000)]]
    assert loaded(tanker(5000), *orders) == [[(1, 3000)], [(None, 2000)]]


def test_a_meter_never_mixes_products():
    result = loaded(tanker(5000, metered=True), order("1", "A", 3000), order("2", "B", 2000, "Petrol"))
    assert result == [[(1, 3000)], [(None, 2000)]]


def test_one_order_too_many_leaves_the_rest_of_its_product_on_board():
    orders = order("1", "A", 3000), order("2", "B", 4000), order("3", "C", 2000)
    assert loaded(tanker(5000, metered=True), *orders) == [[(1, 3000)], [(None, 4000)], [(1, 2000)]]
