"""Long work: the queues, the workers and each kind of job."""
