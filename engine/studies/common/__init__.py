"""What the studies share. It imports none of them."""
