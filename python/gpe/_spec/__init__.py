"""What users can ask for: the options, the table of functions, and the request that they make."""
