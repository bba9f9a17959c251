-- One row is the warehouse's format version.
select coalesce(max(version), 0) from migrations
