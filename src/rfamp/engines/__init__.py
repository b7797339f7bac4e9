"""Circuit in, response out. Only this package knows PySpice or ngspice's commands."""
