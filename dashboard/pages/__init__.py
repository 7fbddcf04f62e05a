"""The pages: Viewers over a visitor's state, each built when it is first opened."""
