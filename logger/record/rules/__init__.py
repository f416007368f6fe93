"""What holds for a pile as a whole: its requirement, its identity and its acceptance."""
