import _thread
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pulp import LpProblem, lpSum

from models.solvers.budget import Budget
from models.solvers.mip.highs import MipResult, is_chosen, minimise


def cover():
    """Weights 3, 4 and 5 at prices 4, 5 and 7 must reach 7: the first two, for 9."""
    model = LpProblem("cover")
    take = [model.add_variable(f"take_{item}", cat="Binary") for item in range(3)]
    model += 3 * take[0] + 4 * take[1] + 5 * take[2] >= 7
    return model, 4 * take[0] + 5 * take[1] + 7 * take[2], take


def market_split(exact=False):
    """A famously hard kind of model. Taking every other item misses nothing."""
    rng = random.Random(1)
    model = LpProblem("market_split")
    take = [model.add_variable(f"take_{item}", cat="Binary") for item in range(50)]
    misses = []
    for row in range(6):
        weights = [rng.randrange(100) for _ in take]
        misses.append(model.add_variable(f"miss_{row}", 0, 0 if exact else None))
        taken = lpSum(weight * item for weight, item in zip(weights, take, strict=True))
        model += taken + misses[-1] == sum(weights[::2])
    return model, lpSum(misses), take


def test_an_optimum_is_stored_with_its_bound_and_nothing_is_printed(capfd):
    model, price, take = cover()
    assert minimise(model, price + 100, Budget()) == MipResult("optimal", 109, 109)
    assert [is_chosen(item) for item in take] == [True, True, False]
    assert capfd.readouterr() == ("", "")


def test_a_model_can_be_changed_and_solved_again():
    model, price, take = cover()
    minimise(model, price, Budget())
    model += take[0] == 0
    assert minimise(model, price, Budget()).objective == 12
    model += take[1] == 0
    assert minimise(model, price, Budget()) == MipResult("infeasible")


def test_a_linear_programme_is_solved():
    model = LpProblem("linear")
    amount = model.add_variable("amount", 0)
    model += 2 * amount >= 3
    assert minimise(model, amount, Budget()) == MipResult("optimal", 1.5, 1.5)


def test_a_model_without_variables_is_judged_by_its_constants():
    model = LpProblem("empty")
    assert minimise(model, lpSum([]) + 2, Budget()) == MipResult("optimal", 2, 2)
    model += lpSum([]) == 1
    assert minimise(model, lpSum([]), Budget()) == MipResult("infeasible")


def test_with_no_time_a_feasible_start_stands_and_a_broken_one_does_not():
    model, price, take = cover()
    spent = Budget.of_seconds(0)
    assert minimise(model, price, spent, {take[1]: 1, take[2]: 1}) == MipResult("time_limit", 12)
    assert [is_chosen(item) for item in take] == [False, True, True]
    assert minimise(model, price, spent, {take[2]: 1}) == MipResult("no_solution")


def test_highs_itself_receives_the_start():
    """Only a solver that holds the hidden solution can call it optimal within the node limit."""
    model, miss, take = market_split()
    hidden = dict.fromkeys(take[::2], 1)
    assert minimise(model, miss, Budget(iterations=1), hidden) == MipResult("optimal", 0, 0)


def test_stopping_at_an_allowed_gap_is_not_called_optimal():
    model, miss, _ = market_split()
    result = minimise(model, miss, Budget(), mip_abs_gap=1e4)
    assert result.status == "feasible"
    assert result.bound < result.objective


def test_the_node_limit_stops_at_the_same_place_each_time_and_is_not_called_optimal():
    def solve():
        model, miss, take = market_split()
        return minimise(model, miss, Budget(iterations=1)), [item.value() for item in take]

    first = solve()
    assert first == solve()
    assert first[0].status == "time_limit"
    assert first[0].bound < first[0].objective


def test_running_out_of_time_is_not_called_infeasible():
    model, miss, _ = market_split(exact=True)
    assert minimise(model, miss, Budget.of_seconds(0.1))[:2] == ("no_solution", None)


def test_ctrl_c_ends_a_solve_that_has_no_limit():
    model, miss, _ = market_split(exact=True)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        minimise(model, miss, Budget())
    for thread in threading.enumerate():
        if thread.name == "highs":
            thread.join(60)
            assert not thread.is_alive()


def test_threads_solve_side_by_side():
    def solve(_):
        model, price, _ = cover()
        return minimise(model, price, Budget()).objective

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(solve, range(6))) == [9] * 6


def test_an_unknown_option_is_not_ignored():
    model, price, _ = cover()
    with pytest.raises(ValueError, match="mip_gap"):
        minimise(model, price, Budget(), mip_gap=0.1)
