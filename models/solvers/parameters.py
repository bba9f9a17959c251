"""The constants that tune `--method best`. They change its speed and its plans, never a rule.

Kernels read theirs from a `Move` at run time, so changing a value here compiles nothing.
"""

from typing import NamedTuple


class PhaseParams(NamedTuple):
    """Each share is of the time that is left when the phase starts."""

    construction_share: float = 0.2
    # With short trips, and with long ones. Only short ones can be listed, given a close plan.
    warm_up_shares: tuple[float, float] = (0.1, 0.03)
    bound_share: float = 0.2
    enumeration_share: float = 0.15
    proof_share: float = 0.6
    # A proof for one cut of the split orders is not claimed, and only lets a small day end early.
    split_day_proof_share: float = 0.15
    cutting_share: float = 0.1
    search_share: float = 0.65
    # Of recombination and the final search. Short, single trips recombine far better than others.
    last_shares: tuple[float, float] = (0.24, 0.9)
    last_shares_with_short_trips: tuple[float, float] = (0.45, 0.7)
    short_trip_stops: int = 6
    # The warm-up makes this many moves times visits ** 2. A close plan rules most routes out.
    warm_up_moves_per_pair: int = 30
    # Use a time-based schedule if, at this speed, the warm-up's moves may not finish.
    min_moves_per_second: int = 40_000


class RuinParams(NamedTuple):
    """A move removes either strings of visits near a seed visit, or whole trips."""

    max_waiting_retried: int = 10
    waiting_seed_probability: float = 0.5
    illegal_seed_probability: float = 0.2
    max_string_length: int = 10
    split_string_probability: float = 0.5
    longer_gap_probability: float = 0.9
    # Emptying the seed's truck can save its cost. Emptying any other frees it for this work.
    empty_own_truck_probability: float = 0.07
    empty_any_truck_probability: float = 0.02
    recut_probability: float = 0.5
    # Most moves retry only a few skipped neighbours, but it can take many to pay for a truck.
    max_skipped_neighbours: int = 30
    # The rest are for moves of whole trips.
    max_other_trips: int = 3
    trip_neighbours: int = 60
    whole_duty_probability: float = 0.1
    bar_own_truck_probability: float = 0.7
    same_truck_probability: float = 0.3
    reversal_probability: float = 0.2


class InsertionParams(NamedTuple):
    # The chance of overlooking a position.
    blink_probability: float = 0.01
    nearby_visits: int = 20
    # Every truck is tried if the best nearby place costs over this share of the way from a depot.
    good_place_share: float = 0.25
    new_truck_probability: float = 0.02
    new_truck_probability_for_trips: float = 0.05
    waiting_first_probability: float = 0.1
    # The share of moves that insert some optional visits whatever they cost.
    forcing_move_probability: float = 0.5
    # A move goes on until it is this share of a mean trip's cost over the acceptance threshold,
    # since swapping vehicles may still save that much.
    vehicle_swap_margin: float = 0.3


class PenaltyParams(NamedTuple):
    """Penalties are factors of the plan's mean cost for a litre, or for a minute."""

    first_overload_factor: float = 10
    first_late_factor: float = 1
    min_factor: float = 0.5
    max_factor: float = 1000
    moves_between_updates: int = 50
    update_step: float = 0.05
    # The number of overloaded trucks that the updates aim at.
    target_overloaded_trucks: float = 0.4
    # The first is a share of a truck's capacity, and the second of a mean duty.
    max_overload_share: float = 0.2
    max_late_share: float = 0.5
    # Any overload counts as this share of a truck more, or a few litres would be too cheap to mend.
    overload_step_share: float = 0.005


class TollParams(NamedTuple):
    """Steps and tolls are shares of the freight on a litre and the dearest premium together."""

    # A toll rests while so many mean visits' litres of its allocation are free. A visit counts as
    # no more than `max_visit_share` of the allocation.
    free_visits_range: tuple[float, float] = (0.6, 2.5)
    max_visit_share: float = 0.1
    updates_end: float = 0.39
    min_step: float = 0.005
    max_step: float = 0.08
    step_growth: float = 1.3
    step_shrinkage: float = 0.5
    max_toll: float = 5
    # From this progress on, a toll is lowered by the share of the rest that is done, to this power.
    fade_start: float = 0.6
    fade_power: float = 2


class ProfilePoint(NamedTuple):
    """The terms at some `progress` through a cooling, from 0 to 1. Others are interpolated.

    `temperature` is a share of a mean leg's cost. `target_late_share` is the share of the time for
    which each truck should be late. The last two are those of `FixedCostPerMinute`.
    """

    progress: float
    temperature: float
    target_late_share: float
    per_minute_share: float = 0
    extra_per_minute: float = 0


Profile = tuple[ProfilePoint, ...]


class CoolingParams(NamedTuple):
    """The terms within one cooling."""

    steady_profile: Profile = (ProfilePoint(0, 0.5, 0.3), ProfilePoint(1, 0.01, 0.02))
    # Windows make most changes dear, so a plan sets at a higher temperature.
    timed_profile: Profile = (ProfilePoint(0, 1.3, 0.1), ProfilePoint(1, 0.04, 0.01))
    # While fixed costs are charged by the minute, quick trips form on the right kinds, and no move
    # must pay for a whole truck. As they return, trips are packed into shifts and trucks are freed.
    shift_packing_profile: Profile = (
        ProfilePoint(0, 0.45, 0.3, per_minute_share=0.7, extra_per_minute=0.55),
        ProfilePoint(0.25, 0.1, 0.3, per_minute_share=0.7, extra_per_minute=0.55),
        ProfilePoint(0.75, 0.06, 0.15, per_minute_share=0.17, extra_per_minute=0.45),
        ProfilePoint(1, 0.02, 0.03),
    )
    # The share of a shift that good plans fill.
    usable_shift_share: float = 0.93
    # The share of the fleet's cost that counts in a mean leg's.
    fleet_share_of_leg: float = 0.5
    # While the fleet is being cut, it counts this many times as much as all the km together.
    fleet_emphasis: float = 5
    # At first a move may leave about this share of a mean order more waiting, and later none.
    litres_temperature_share: float = 0.2
    litres_temperature_ends: float = 0.7
    # A move removes about this many trips' worth of visits, within `mean_removed_range`. Small
    # moves are quicker, but repacking a shift of several trips takes larger ones.
    trips_removed: float = 1.5
    trips_removed_with_reloads: float = 3
    mean_removed_range: tuple[int, int] = (5, 10)
    trip_move_probability: float = 0.45
    # Where trips average under `long_trip_stops`, this falls with the square of their length.
    tail_exchange_probability: float = 0.3
    long_trip_stops: int = 10
    min_rounds: int = 30
    round_seconds: float = 0.1
    round_moves: int = 10_000
    subproblem_visits: int = 250
    min_subproblem_visits: int = 100


class RestartParams(NamedTuple):
    """How a budget is shared among coolings, and at what progress each starts."""

    # Past this many moves times visits ** 1.5, a second cooling does more than a slower one.
    cooling_length: float = 320
    nominal_moves_per_second: int = 100_000
    warm_start: float = 0.4
    mild_start: float = 0.55
    cool_start: float = 0.8
    min_coolings_for_warm_start: float = 0.25
    # A steady cooling from hot stops here, and leaves the rest to the final search.
    exploration_end: float = 0.9
    # These two are numbers of restarts in one cooling's length. Emptying a truck takes a slow one.
    low_temperature_restarts: float = 8
    repackings: float = 0.5
    repacking_share: float = 0.85
    fleet_cutting_share: float = 0.4
    # Fleet cutting ends with this many moves, in which the fleet counts so many times more.
    any_km_moves: int = 2000
    any_km_fleet_emphasis: float = 100
    # A day still not served in full at this progress is taken to be short of trucks.
    short_day_progress: float = 0.3
    # The length of a descent, which accepts only improvements.
    descent_moves: int = 300


class BoundParams(NamedTuple):
    # Beyond this, the first bound of any use takes minutes.
    max_visits: int = 400
    # Trips that average more stops than the first are priced exactly only for their first few.
    max_exact_mean_stops: int = 5
    min_exact_stops: int = 2
    # Duals move only this share of the way from the best so far, which keeps them from swinging.
    smoothing_step: float = 0.3
    converged_gap: float = 3e-4
    min_rounds: int = 15
    iterations_per_round: int = 100
    seen_duties_per_visit: int = 2
    stops_added_per_round: int = 800
    # A bound under this share of the plan's cost is not reported.
    useful_share: float = 0.75
    # Give up if, after the first share of the time, the bound is under the second of that cost.
    milestones: tuple[tuple[float, float], ...] = ((0.08, 0.5), (0.3, 0.75))
    # Cuts and then branching go on until these shares of the time are spent.
    cutting_share: float = 0.3
    branching_share: float = 0.4
    cuts_per_round: int = 60
    min_cut_excess: float = 0.1
    max_listed_routes: int = 400_000
    max_room_units: int = 100
    # The first duals are too rough to be worth a full search. The limit doubles when it is reached.
    first_steps: int = 2_000_000
    max_steps: int = 500_000_000
    steps_per_second: int = 100_000_000
    steps_per_iteration: int = 10_000


class ProofParams(NamedTuple):
    # Listing stops at a size that suits the time allowed, so a day that is too large loses little.
    sets_per_second: int = 300_000
    timed_sets_per_iteration: int = 200
    min_sets: int = 10_000
    max_sets: int = 1_500_000
    paths_per_set: int = 5
    columns_per_pass: int = 300
    model_sizes: tuple[int, ...] = (2_000, 10_000, 50_000)
    # Routes from a few good plans combine far better than many routes from poor ones.
    recombination_sizes: tuple[int, ...] = (300, 600, 1200, 2400)
    # Writing a model cannot be interrupted.
    writing_seconds_per_column: float = 5e-5
    max_fleets_without_clock: int = 300


class BayParams(NamedTuple):
    # In loadings: the longest that a truck lets others go first, and the slack that halves that.
    most_patience: float = 2
    half_patience_slack: float = 4
    # A truck that is late at all counts this much more, or a few seconds would be too cheap.
    late_step_minutes: float = 5
    # The search's first penalty for a minute, and the share of the time that it aims to be late.
    first_late_factor: float = 10
    target_late_share: float = 0.5
    reordering_tries: int = 1000
    quick_tries: int = 20
    delay_share: float = 0.3
    # A truck that is booked by itself tries so many free gaps before and after its own time.
    gaps_tried_each_way: int = 4
    # Up to this many trucks are also booked one after another, in every order.
    max_trucks_in_every_order: int = 4
    # If some of up to this many are late, they are also booked in the order of what they carry.
    max_trucks_by_worth: int = 12
    # Kept back from routing for the bays, as a share of the time, and then for the last turns.
    kept_back_share: float = 0.08
    seconds_per_order_line: float = 0.0015
    # Judging a round's plans with their queues is slow, so a large day has longer rounds.
    round_seconds_per_visit: float = 0.0015
    # Of the time left: for routing a large day that is held up, and for exploring with the queues.
    large_day_routing_share: float = 0.35
    exploring_share: float = 0.65
    # A small day's search makes this many moves times visits ** 2.
    moves_per_pair: int = 1000
    # On a day that is small or short of bays, the search leaves this share for refitting.
    refitting_share: float = 0.4
    small_day_visits: int = 12
    # A refit frees a few trucks and offers them a few waiting visits. It counts as so many moves.
    max_freed_trucks: int = 3
    max_offered_visits: int = 10
    refit_moves: int = 100
    emptying_probability: float = 0.5
    required_only_probability: float = 0.5
    min_refits: int = 30
    # Refitting ends after this many in a row, for each visit, have found nothing better.
    idle_refits_per_visit: int = 20


PHASES, RUIN, INSERTION, PENALTIES = PhaseParams(), RuinParams(), InsertionParams(), PenaltyParams()
COOLING, RESTARTS, BOUND, PROOF = CoolingParams(), RestartParams(), BoundParams(), ProofParams()
TOLLS, BAYS = TollParams(), BayParams()
