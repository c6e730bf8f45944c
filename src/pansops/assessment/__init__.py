"""Areas × obstacles → minima."""
