-- One row is a migration that has been applied.
create table if not exists migrations (
    version integer primary key,
    applied_at_utc timestamp not null
)
