"""The rig's side of the sync."""
