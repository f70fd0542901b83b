"""Long work: each kind of job, the client that submits jobs, and the worker that runs them."""
