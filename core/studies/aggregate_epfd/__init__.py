"""The epfd of several systems together (Resolution 76)."""
