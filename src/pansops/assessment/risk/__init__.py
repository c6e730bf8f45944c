"""An advisory estimate of collision risk on an ILS Cat I approach. It is not the ICAO CRM."""
