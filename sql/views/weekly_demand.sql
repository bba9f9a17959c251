-- One row is a product in a week, over the planned days.
-- A skipped order is often offered again the next day, so it is not counted.
-- Nor are an invalid line's negative litres, or litres that an earlier day ordered.
with lines as (
    select delivery_date, station_id, product, litres as delivered, 0 as left_out, 0 as carried
    from drops
    union all
    select delivery_date, station_id, product, 0, greatest(litres, 0), 0
    from unserved
    where reason <> 'skipped'
    union all
    select delivery_date, station_id, product, 0, 0, litres
    from missed_orders
    anti join (from unserved where reason = 'skipped') using (delivery_date, station_id)
    where action = 'added'
)

select
    date_trunc('week', delivery_date)::date as week_start,
    product,
    count(distinct station_id) as stations,
    sum(delivered + left_out - carried)::bigint as litres_ordered,
    sum(delivered)::bigint as litres_delivered,
    sum(left_out)::bigint as litres_unserved,
    litres_ordered as litres_required
from lines
group by week_start, product
order by week_start, product
