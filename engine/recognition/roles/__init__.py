"""Which columns say who answered, and when; and which rows make one visit."""
