"""The true cost and risk of advice, and the criteria that it must meet."""
