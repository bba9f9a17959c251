"""Named drivers' duties, and the limits on their hours from one day to the next."""
