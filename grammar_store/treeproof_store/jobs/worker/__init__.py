"""The worker. It has a process for each queue, and that process forks once more for each job."""
