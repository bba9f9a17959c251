-- One row is a run's folder. Only names are read; connectors/storage/run_folders.py writes them.
with names as (
    select regexp_extract(
        replace(file, '\', '/'),
        '(history/runs/(\d{4}-\d\d-\d\d)/(\d+)_(real|actuals|scenario-[0-9a-f]+)_([a-z]+)_(\d+)_([0-9A-Za-z-]+))/run[.]parquet$',
        ['folder', 'delivery_date', 'run_number', 'series', 'outcome', 'visible_ms', 'run_id']
    ) as part
    from glob($paths)
),

-- now() is when the query began, so all the tables of one query show the same runs. A moment more
-- than a minute ahead was named by a clock that differs from ours, and must hide nothing.
visible as (
    select part.*
    from names
    where try_cast(part.visible_ms as bigint) - epoch_ms(now()) not between 1 and 60000
),

ranked as (
    select
        *,
        row_number() over (
            partition by delivery_date, series order by run_number::bigint desc, run_id desc
        ) as age,
        row_number() over (
            partition by delivery_date, series, outcome in ('published', 'withdrawn')
            order by run_number::bigint desc, run_id desc
        ) as age_among_decisions
    from visible
)

select
    try_cast(delivery_date as date) as delivery_date,
    run_id,
    run_number::bigint as run_number,
    series = 'real' as is_real,
    outcome,
    outcome = 'published' and age_among_decisions = 1 as is_current,
    age = 1 as is_latest,
    folder
from ranked
-- With a second workspace attached beside the opened one, both would read the opened one's runs.
where case
    when not regexp_matches(current_setting('temp_directory'), 'analytics[.]duckdb([.]tmp)?$') then true
    when (select count(*) from duckdb_views() where view_name = 'run_folders') = 1 then true
    else error('To compare workspaces, attach each analytics.duckdb to an in-memory database.')
end
