"""The Fisher and Jaikumar algorithm as Chowmali and Sukto (2020) adapt it to fuel tankers."""
