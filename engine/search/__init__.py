"""What searches share: threads, progress, a cache and ranges of sizes."""
