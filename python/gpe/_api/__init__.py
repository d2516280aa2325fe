"""What the public functions and classes on arrays do, behind their generated signatures."""
