"""INCEpTION's external recommender: its messages, and the trees in its documents."""
