-- One row is what one file gives for a recent day's sales of a product or a tank, its rows summed.
-- They are in the order in which they count: the files that are there now last, by loading.
select
    sales_date,
    station_id,
    product,
    tank_id,
    sum(litres) as litres,
    source_file,
    max(source_row) as source_row,
    is_present
from ($counted)
group by sales_date, station_id, product, tank_id, is_present, load_id, source_file
order by sales_date, is_present, load_id, source_file, source_row, product
