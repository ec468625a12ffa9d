"""Pages of printed tables. Their own figures say which column is which."""
