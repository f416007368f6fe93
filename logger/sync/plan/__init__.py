"""The plan: what the office tells a rig. See docs/office.md."""
