"""From models to risk, indices, ports and life cycles."""
