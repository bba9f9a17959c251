# fuelroute's deployments for a Prefect process worker. docs/reference/running.md has the steps.
# FUELROUTE_WORKSPACE names the workspace, as the worker sees it, when this file is deployed.
name: fuelroute
prefect-version: 3.9.8

# The worker imports the flows from the installed package, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $FUELROUTE_WORKSPACE }}"

definitions:
  work_pool: &work_pool
    name: fuelroute
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_SERVER_ANALYTICS_ENABLED: "false"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"

deployments:
  - name: daily
    description: Plans the day after the scheduled time, in the workspace's time zone.
    entrypoint: flows.deployments:daily_plan
    parameters:
      workspace: "{{ $FUELROUTE_WORKSPACE }}"
    schedules:
      # Set the time zone to the one in the workspace's fuelroute.toml.
      - cron: "0 16 * * *"
        timezone: Asia/Bangkok
    # With a limit, a replan would queue behind a run that waits for tomorrow's orders.
    concurrency_limit: null
    work_pool: *work_pool

  - name: backfill
    description: Plans the days from first_date to last_date. Run it again to resume.
    entrypoint: flows.deployments:backfill
    parameters:
      workspace: "{{ $FUELROUTE_WORKSPACE }}"
    concurrency_limit: 1
    work_pool: *work_pool

  - name: reconcile
    description: Publishes deliveries and loadings against the plans, for some dates or all that need it.
    entrypoint: flows.deployments:reconcile
    parameters:
      workspace: "{{ $FUELROUTE_WORKSPACE }}"
    work_pool: *work_pool
