-- Where analytics.duckdb finds the runs, as a pattern. A view cannot ask which file it is in, but a
-- client's temp_directory is by default named after the file that the client opened. That lets a
-- moved or copied workspace show its own data at once. Otherwise the recorded path is used.
-- (Where the path has a ?, DuckDB puts the .tmp before that instead of at the end.)
regexp_replace(
    case
        when regexp_matches(current_setting('temp_directory'), 'analytics[.]duckdb([.]tmp)?$')
            then regexp_replace(
                replace(current_setting('temp_directory'), '.tmp?', '?'),
                'analytics[.]duckdb([.]tmp)?$',
                'history/runs'
            )
        else $recorded_folder
    end,
    '([*?\[])', '[\1]', 'g'
)
