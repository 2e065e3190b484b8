"""Every study's answer on one footing, and how sure it is."""
