"""Reading and writing phrase structure trees in Penn brackets."""
