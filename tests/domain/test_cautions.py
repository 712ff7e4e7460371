from domain.rules.cautions import cautions, cut_orders, long_shifts
from tests.support.builders import case, judged, order, tanker


def test_a_shift_of_over_a_day_is_pointed_out():
    assert long_shifts(judged(case({"A": 700}, [tanker(500)], [order("1", "A", 500)]), "1")) == []
    problem = case({"A": 750}, [tanker(500)], [order("1", "A", 500)])
    text = str(cautions(judged(problem, "1"), problem.tables)[0])
    assert text.startswith("Tanker T1 works 25 h in one shift.")


def test_an_order_cut_for_a_full_load_is_known():
    orders = order("1", "A", 300), order("2", "A", 400, min_litres=100)
    plan = judged(case({"A": 5}, [tanker(500, metered=True, full_loads=True)], orders), "1+2=200")
    assert cut_orders(plan) == {orders[1]: 200}
