-- One row is a line of deliveries or loadings that counts in a load, or one that cannot be used in
-- a file that is there now. The lines of one file add up. A file that has been archived or
-- overwritten still counts, until it is restated. docs/reference/formats.md gives the rules.
with lines as materialized (
    select
        *,
        last_load_id = $load_id as is_present,
        coalesce($site is not null and product is not null and $litres_in_range, false) as is_usable,
        hash(delivery_date, $site, product_key, vehicle_id, vehicle_number, reference) as visit,
        hash(visit, litres, arrived_at, $started, left_at, filtered_by) as content,
        parse_filename(source_file, true) as file_name
    from ($lines)
),

days as (
    select
        source_id,
        source_file,
        last_load_id,
        delivery_date,
        list(visit) as visits,
        list(content) as contents,
        min(first_at) as first_at
    from lines
    group by all
),

-- A file's next version is an edit of a date if it names each of its visits again, or repeats half
-- of its lines. Otherwise it brings only what is new. The board always writes all its lines.
edits as (
    select
        source_id,
        delivery_date,
        lead(source_id) over in_turn as next_source_id,
        lead(first_at) over in_turn as next_first_at,
        2 * len(list_intersect(contents, lead(contents) over in_turn)) >= list_unique(contents)
            as is_repeated,
        source_file ilike 'deliveries/board-____-__-__.csv' as is_from_board
    from days
    window in_turn as (partition by source_file, delivery_date order by last_load_id)
    qualify is_repeated or is_from_board or list_has_all(lead(visits) over in_turn, visits)
),

-- An export of the last so many hours loses its earliest lines, and they were not deleted.
cuts as (
    select edits.source_id, edits.delivery_date, next_first_at as cut_at
    from edits
    inner join (select source_id, min(delivery_date) as first_date from $table group by all) as next
        on edits.next_source_id = next.source_id and edits.delivery_date = next.first_date
    where is_repeated and not is_from_board
),

-- A negative line and its positive twin cancel out, as when a ticket is credited and billed again.
reversed as (
    select unnest(list_zip(
        list(line_id order by line_id) filter (litres > 0),
        list(line_id order by line_id) filter (litres < 0),
        true
    )) as pair
    from lines
    where visit in (select visit from lines where litres < 0) and filtered_by is null
    group by source_id, visit, abs(litres)
),

kept as materialized (
    select lines.*
    from lines
    left join edits using (source_id, delivery_date)
    left join cuts using (source_id, delivery_date)
    where (edits.next_source_id is null or first_at < cut_at)
        and line_id not in (select unnest([pair[1], pair[2]]) from reversed)
),

-- Only a site's product that several sources have on one date can be restated.
shared as (
    select delivery_date, $site, product_key
    from kept
    group by all
    having min(source_id) <> max(source_id)
),

-- A visit is as old as the version of its file that last changed it, so that saving the file again
-- does not undo another file's correction.
ages as (
    select content, file_name, min((load_id, saved_at_utc)) as first_seen
    from lines
    semi join shared using (delivery_date, $site, product_key)
    group by all
),

rivals as materialized (
    select
        *,
        max(first_seen) over (partition by source_id, visit) as changed,
        (is_file_present, changed, file_name, source_file) as precedence
    from kept
    inner join ages using (content, file_name)
    where is_usable
),

-- Lines of two files or versions are of the same visit, unless their references or trucks differ
-- or their times are over an hour apart.
restated as (
    select earlier.line_id
    from rivals as earlier
    inner join rivals as later using (delivery_date, $site, product_key)
    where case
        when later.source_file = earlier.source_file then later.last_load_id > earlier.last_load_id
        else later.precedence > earlier.precedence
    end and case
        when later.reference <> earlier.reference then false
        when later.reference = earlier.reference and $reference_is_unique then true
        when later.vehicle_id <> earlier.vehicle_id then false
        when later.vehicle_number <> earlier.vehicle_number then false
        when later.reference = earlier.reference then true
        else coalesce(least(
            abs(epoch(later.first_at - earlier.first_at)),
            abs(epoch(later.$started - earlier.$started)),
            abs(epoch(later.left_at - earlier.left_at))
        ) <= 3600, true)
    end
)

select $columns, source_file, source_row, fault, filtered_by, is_usable, is_present, line_id
from kept
anti join restated using (line_id)
where filtered_by is null and (is_usable or is_present)
