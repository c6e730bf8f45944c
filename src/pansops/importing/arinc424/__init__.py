"""ARINC 424 records as the tables of a design."""
