"""The parts that pages are made of: Viewers and widgets over a visitor's state."""
