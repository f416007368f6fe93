"""What rig and office send each other."""
