-- One row is a line of deliveries or loadings that counts in a load, or one that cannot be used in
-- a file that is there now. The lines of one file add up. A file that has been archived or
-- overwritten still counts, until another restates it.
with lines as materialized (
    select
        *,
        hash($site, product_key, litres, vehicle_id, vehicle_number, $reference, arrived_at, $started,
            left_at, filtered_by) as content
    from ($lines)
),

days as (
    select source_id, source_file, last_load_id, delivery_date, list(content) as contents
    from lines
    group by all
),

-- A file's next version is an edit of a date if it repeats at least half of that date's lines.
-- Otherwise it brings only what is new.
edits as (
    select source_id, delivery_date, lead(source_id) over versions as next_source_id
    from days
    window versions as (partition by source_file, delivery_date order by last_load_id)
    qualify 2 * len(list_intersect(contents, lead(contents) over versions)) >= list_unique(contents)
),

starts as (
    select source_id as next_source_id, min(delivery_date) as first_date
    from $table
    where source_id in (select next_source_id from edits)
    group by source_id
),

-- An export of the last so many hours loses its earliest lines, and they were not deleted.
cuts as (
    select edits.source_id, edits.delivery_date, min(lines.first_at) as cut_at
    from edits
    inner join starts on edits.next_source_id = starts.next_source_id
        and edits.delivery_date = starts.first_date
    inner join lines on edits.next_source_id = lines.source_id
        and edits.delivery_date = lines.delivery_date
    group by all
),

-- A line is as old as the first version of its file that had it, so that saving the file again
-- does not undo another file's correction.
ages as (
    select content, delivery_date, file_name, min((load_id, saved_at_utc)) as first_seen
    from (select *, parse_filename(source_file, true) as file_name from lines)
    group by all
),

standing as materialized (
    select lines.*, (is_present, first_seen, file_name, source_file) as precedence
    from lines
    left join edits using (source_id, delivery_date)
    left join cuts using (source_id, delivery_date)
    inner join ages on lines.content = ages.content
        and lines.delivery_date = ages.delivery_date
        and parse_filename(lines.source_file, true) = ages.file_name
    where is_usable and (edits.next_source_id is null or first_at < cut_at)
),

-- Lines of two files are of the same visit unless they show that they are not.
restated as (
    select earlier.line_id
    from standing as earlier
    inner join standing as later using (delivery_date, $site, product_key)
    where case
        when later.source_file = earlier.source_file then later.last_load_id > earlier.last_load_id
        else later.source_id <> earlier.source_id and later.precedence > earlier.precedence
    end and case
        when later.$reference <> earlier.$reference then false
        when later.$reference = earlier.$reference and $reference_is_unique then true
        when later.vehicle_id <> earlier.vehicle_id then false
        when later.vehicle_number <> earlier.vehicle_number then false
        when later.$reference = earlier.$reference then true
        when later.source_file = earlier.source_file then true
        else coalesce(least(
            abs(epoch(later.first_at - earlier.first_at)),
            abs(epoch(later.$started - earlier.$started)),
            abs(epoch(later.left_at - earlier.left_at))
        ) <= 3600, true)
    end
)

select $columns, source_file, source_row, fault, filtered_by, is_usable, is_present, line_id
from lines
where filtered_by is null and if(
    is_usable,
    line_id in (select line_id from standing except select line_id from restated),
    is_present
)
