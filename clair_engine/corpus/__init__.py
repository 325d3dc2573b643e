"""Documents and corpora: reading, writing and reshaping them."""
