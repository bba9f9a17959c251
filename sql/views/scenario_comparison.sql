-- One row is a day planned in a scenario, beside its real plan.
with current_days as materialized (
    select runs.scenario, all_days.*, total_cost - coalesce(price_premium, 0) as freight_cost
    from all_days
    inner join runs using (run_id)
    where runs.is_current
)

select
    tried.scenario,
    tried.delivery_date,
    actual.total_cost as real_total_cost,
    tried.total_cost as scenario_total_cost,
    actual.total_cost - tried.total_cost as saving,
    actual.vehicles_used as real_vehicles_used,
    tried.vehicles_used as scenario_vehicles_used,
    actual.distance_km as real_distance_km,
    tried.distance_km as scenario_distance_km,
    actual.litres_delivered as real_litres_delivered,
    tried.litres_delivered as scenario_litres_delivered,
    actual.freight_cost as real_freight_cost,
    tried.freight_cost as scenario_freight_cost,
    actual.price_premium as real_price_premium,
    tried.price_premium as scenario_price_premium,
    actual.product_cost as real_product_cost,
    tried.product_cost as scenario_product_cost
from current_days as tried
left join current_days as actual
    on tried.delivery_date = actual.delivery_date and actual.scenario is null
where tried.scenario is not null
order by tried.scenario, tried.delivery_date
