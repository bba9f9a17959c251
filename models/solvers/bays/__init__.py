"""From a plan whose trucks ignore each other to one whose trucks take turns at the bays."""
