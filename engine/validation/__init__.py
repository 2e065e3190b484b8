"""The papers' published figures beside ours."""
