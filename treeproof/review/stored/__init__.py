"""The records that a review stores as JSON.

Older reviews must still open. So a field may be added, with a default, but no stored name or
meaning may change.
"""
