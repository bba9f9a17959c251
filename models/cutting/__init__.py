"""The ways in which `models.splitting` cuts large orders for the trucks that there are."""
