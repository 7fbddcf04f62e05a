"""The pages, and the parts that they are made of: thin views over a visitor's state."""
