"""The count methods of Dickinson (2010) and of Dickinson and Smith (2017)."""
