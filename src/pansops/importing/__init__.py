"""Designs from ARINC 424, AIXM and OurAirports."""
