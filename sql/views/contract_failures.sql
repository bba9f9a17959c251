-- One row is an expectation that a run failed, refused runs included.
select
    runs.delivery_date,
    runs.run_id,
    runs.scenario,
    runs.outcome,
    runs.finished_at_utc,
    runs.is_latest,
    results.contract,
    results.expectation,
    results.severity,
    results.failing_rows,
    results.detail
from all_contract_results as results
inner join runs using (delivery_date, run_id)
where not results.passed
order by runs.delivery_date, runs.run_number, results.contract, results.expectation
