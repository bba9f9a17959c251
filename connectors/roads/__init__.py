"""How far apart a day's sites lie: by the user's tables, by geodesics, or by a road router."""
