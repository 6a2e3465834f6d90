"""Sequencing rules: as users give and state them, what they imply, and as a search takes them."""
