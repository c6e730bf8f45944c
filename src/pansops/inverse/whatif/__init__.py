"""What a proposed obstacle would change."""
