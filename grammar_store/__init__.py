"""Everything kept in Redis: grammar versions, jobs and their uploads. Private."""
