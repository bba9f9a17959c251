"""Whether the workspace is being kept up, for a monitor. It takes no lock and writes nothing."""
