"""What is shown and in which words, once for every front end. Nothing here draws."""
