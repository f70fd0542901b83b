"""Runs the app under gunicorn, safely even with no proxy between it and slow clients."""
