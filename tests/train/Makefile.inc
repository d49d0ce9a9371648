# Programs that generate the tables.
