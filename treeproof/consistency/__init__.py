"""Where a treebank contradicts itself: the same words, analysed in different ways."""
