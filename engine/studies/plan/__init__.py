"""What should this island build? Any mix of machines, beside what it already has."""
