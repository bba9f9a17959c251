"""Orders that were missed or short: what is still owed, and how it joins a later day."""
