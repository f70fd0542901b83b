"""The paper's method: project weighted arcs, and choose a tree among them by EM."""
