"""The reviewers' workspace, and their correspondence with facilities. It reads signed versions only."""
